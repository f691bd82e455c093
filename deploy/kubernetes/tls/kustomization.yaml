# Also needs the Secret linecover-tls, with ca.crt, tls.crt and tls.key, for the name "coordinator".
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
components:
  - ../tls-client
patches:
  - patch: |
      apiVersion: apps/v1
      kind: StatefulSet
      metadata:
        name: coordinator
      spec:
        template:
          spec:
            containers:
              - name: linecover
                env:
                  - {name: LINECOVER_TLS_CERT, value: /tls/tls.crt}
                  - {name: LINECOVER_TLS_KEY, value: /tls/tls.key}
                volumeMounts:
                  - {name: tls, mountPath: /tls, readOnly: true}
            volumes:
              - name: tls
                secret:
                  secretName: linecover-tls
                  defaultMode: 0440
