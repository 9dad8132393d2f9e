# The stack with TLS. It also needs the secrets "cellplan-public" and "cellplan-internal".
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
patches:
  - path: service-pod.yaml
    target: {kind: Deployment, name: clustering|assignment|jobs}
  - path: jobs-pod.yaml
    target: {kind: Deployment, name: jobs}
  - path: gateway-pod.yaml
    target: {kind: Deployment, name: gateway}
