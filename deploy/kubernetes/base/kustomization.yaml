# Needs the Secret linecover-token, with the key "token". See docs/guides/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: linecover
resources:
  - namespace.yaml
  - coordinator.yaml
  - workers.yaml
  - network-policy.yaml
