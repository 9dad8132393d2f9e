# The stack without TLS. It needs the secrets "cellplan-token" and "cellplan-store"; see
# docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: cellplan
labels:
  - pairs: {app.kubernetes.io/part-of: cellplan}
resources:
  - ../../envoy
  - gateway.yaml
  - clustering.yaml
  - assignment.yaml
  - jobs.yaml
  - postgres.yaml
  - network-policy.yaml
patches:
  - path: service-pod.yaml
    target: {kind: Deployment, name: clustering|assignment|jobs}
  - path: confined-pod.yaml
    target: {kind: Deployment}
images:
  - {name: cellplan, newName: cellplan, newTag: 0.1.0}
