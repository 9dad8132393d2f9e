# Hands this folder to the Kubernetes manifests, as a ConfigMap.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: gateway
    files: [start.sh, envoy.yaml, tls.yaml, mtls.yaml, requests.lua, contract.binpb]
