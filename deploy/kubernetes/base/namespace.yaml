apiVersion: v1
kind: Namespace
metadata:
  name: linecover
  labels:
    pod-security.kubernetes.io/enforce: restricted
