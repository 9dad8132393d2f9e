# Jobs call the solvers as the gateway does, with the internal certificate.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: jobs
spec:
  template:
    spec:
      containers:
        - name: service
          env:
            - {name: CELLPLAN_TLS_CA, value: /etc/cellplan/internal/ca.crt}
            - {name: CELLPLAN_TLS_CLIENT_CERT, value: /etc/cellplan/internal/tls.crt}
            - {name: CELLPLAN_TLS_CLIENT_KEY, value: /etc/cellplan/internal/tls.key}
            - {name: CELLPLAN_TLS_SERVER_NAME, value: cellplan.internal}
