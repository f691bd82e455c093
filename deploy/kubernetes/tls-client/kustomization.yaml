# Makes workers and clients use TLS. They get only the authority from the Secret, not the key.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - target:
      kind: Deployment|Job
    patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: any
      spec:
        template:
          spec:
            containers:
              - name: linecover
                env:
                  - {name: LINECOVER_COORDINATOR, value: "https://coordinator:7420"}
                  - {name: LINECOVER_TLS_CA, value: /tls/ca.crt}
                volumeMounts:
                  - {name: tls, mountPath: /tls, readOnly: true}
            volumes:
              - name: tls
                secret:
                  secretName: linecover-tls
                  items:
                    - {key: ca.crt, path: ca.crt}
