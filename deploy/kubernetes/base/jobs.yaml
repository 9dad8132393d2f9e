# service-pod.yaml fills in the rest of the pod.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: jobs
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: jobs}
  template:
    metadata:
      labels: {app.kubernetes.io/name: jobs}
    spec:
      containers:
        - name: service
          args: [serve, jobs]
          env:
            - {name: CELLPLAN_HTTP, value: "0.0.0.0:8081"}
            - {name: CELLPLAN_CLUSTERING, value: "clustering:50051"}
            - {name: CELLPLAN_ASSIGNMENT, value: "assignment:50051"}
            - {name: CELLPLAN_STORE, value: "postgresql://cellplan@postgres:5432/cellplan"}
            # Jobs only wait for the solvers, and should bring them enough work to scale on.
            - {name: CELLPLAN_CONCURRENCY, value: "4"}
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef: {name: cellplan-store, key: password}
            # A webhook also needs a way out, in network-policy.yaml.
            - name: CELLPLAN_WEBHOOK
              valueFrom:
                secretKeyRef: {name: cellplan-webhook, key: url, optional: true}
            - name: CELLPLAN_WEBHOOK_SECRET
              valueFrom:
                secretKeyRef: {name: cellplan-webhook, key: secret, optional: true}
          ports:
            - {name: http, containerPort: 8081}
---
apiVersion: v1
kind: Service
metadata:
  name: jobs
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: jobs}
  ports:
    - {name: grpc, port: 50051}
    - {name: http, port: 8081}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: jobs
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: jobs}
