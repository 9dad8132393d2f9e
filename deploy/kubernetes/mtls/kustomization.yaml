# The stack with TLS, and a certificate required of every client.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../tls
patches:
  - target: {kind: Deployment, name: gateway}
    patch: |
      - {op: replace, path: /spec/template/spec/containers/0/args, value: [mtls]}
