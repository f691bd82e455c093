# Nothing gets in or out of a linecover pod but what the other two policies allow.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: deny-by-default
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: linecover}
  policyTypes: [Ingress, Egress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: into-coordinator
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: linecover, app.kubernetes.io/component: coordinator}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: linecover}
      ports:
        - {port: 7420}
    - from:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
      ports:
        - {port: 7421}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: out-to-coordinator
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: linecover}
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: linecover, app.kubernetes.io/component: coordinator}
      ports:
        - {port: 7420}
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
