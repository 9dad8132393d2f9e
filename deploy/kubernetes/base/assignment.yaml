# service-pod.yaml fills in the rest of the pod.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: assignment
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: assignment}
  template:
    metadata:
      labels: {app.kubernetes.io/name: assignment}
    spec:
      containers:
        - name: service
          args: [serve, assignment]
---
# Headless, so that the gateway sees every replica and balances calls rather than connections.
apiVersion: v1
kind: Service
metadata:
  name: assignment
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: assignment}
  ports:
    - {name: grpc, port: 50051}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: assignment
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: assignment}
  minReplicas: 2
  maxReplicas: 10
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: assignment
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: assignment}
