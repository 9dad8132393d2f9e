# service-pod.yaml fills in the rest of the pod.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: clustering
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: clustering}
  template:
    metadata:
      labels: {app.kubernetes.io/name: clustering}
    spec:
      containers:
        - name: service
          args: [serve, clustering]
---
# Headless, so that the gateway sees every replica and balances calls rather than connections.
apiVersion: v1
kind: Service
metadata:
  name: clustering
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: clustering}
  ports:
    - {name: grpc, port: 50051}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: clustering
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: clustering}
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: clustering
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: clustering}
