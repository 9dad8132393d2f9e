# What the pods of all three services share.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  # The cluster's DNS may take this long to tell the gateway of a new pod.
  minReadySeconds: 30
  template:
    metadata:
      labels: {app.kubernetes.io/component: service}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      # Longer than the drain, which lets the longest solve finish. An idle replica stops at once.
      terminationGracePeriodSeconds: 1860
      containers:
        - name: service
          image: cellplan
          env:
            - {name: CELLPLAN_LISTEN, value: "0.0.0.0:50051"}
            - {name: CELLPLAN_METRICS, value: "0.0.0.0:9090"}
            - {name: CELLPLAN_DRAIN_SECONDS, value: "1850"}
            - name: CELLPLAN_TOKEN
              valueFrom:
                secretKeyRef: {name: cellplan-token, key: token}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: metrics, containerPort: 9090}
          startupProbe:
            httpGet: {path: /ready, port: metrics}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 90
          readinessProbe:
            httpGet: {path: /ready, port: metrics}
            periodSeconds: 5
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /metrics, port: metrics}
            periodSeconds: 10
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 1Gi}
