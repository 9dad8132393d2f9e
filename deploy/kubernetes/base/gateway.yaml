apiVersion: apps/v1
kind: Deployment
metadata:
  name: gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: gateway}
  template:
    metadata:
      labels: {app.kubernetes.io/name: gateway}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9901"
        prometheus.io/path: /stats/prometheus
    spec:
      # It stops as soon as its calls have ended, and no solve takes more than 30 minutes.
      terminationGracePeriodSeconds: 1860
      containers:
        - name: gateway
          image: envoyproxy/envoy:v1.40.2
          command: [sh, /etc/envoy/start.sh]
          args: [plain]
          ports:
            - {name: api, containerPort: 8080}
            - {name: metrics, containerPort: 9901}
          readinessProbe:
            httpGet: {path: /ready, port: metrics}
            periodSeconds: 5
          livenessProbe:
            tcpSocket: {port: metrics}
            periodSeconds: 10
          # New connections arrive until every node and ingress has heard that the pod is going.
          lifecycle:
            preStop:
              sleep: {seconds: 15}
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/envoy, readOnly: true}
      volumes:
        - name: config
          configMap: {name: gateway}
---
apiVersion: v1
kind: Service
metadata:
  name: gateway
spec:
  selector: {app.kubernetes.io/name: gateway}
  ports:
    - {name: api, port: 8080}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: gateway}
