# The gateway and jobs may call the services, and the solvers call nothing. Anyone may read metrics.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: services
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/component: service}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: gateway}
        - podSelector:
            matchLabels: {app.kubernetes.io/name: jobs}
      ports:
        - port: grpc
    - ports:
        - port: metrics
---
# Jobs also take HTTP from the gateway, and call the solvers, the store and DNS.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: jobs
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: jobs}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: gateway}
      ports:
        - port: http
  egress:
    - to:
        - podSelector:
            matchExpressions:
              - key: app.kubernetes.io/name
                operator: In
                values: [clustering, assignment, postgres]
      ports: [{port: 50051}, {port: 5432}]
    - ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    # For a webhook, let them reach its receiver:
    # - to: [{ipBlock: {cidr: 192.0.2.10/32}}]
    #   ports: [{port: 443}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: postgres
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: postgres}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: jobs}
      ports:
        - port: postgres
