apiVersion: apps/v1
kind: Deployment
metadata:
  name: any
spec:
  template:
    spec:
      containers:
        - name: service
          env:
            - {name: CELLPLAN_TLS_CERT, value: /etc/cellplan/internal/tls.crt}
            - {name: CELLPLAN_TLS_KEY, value: /etc/cellplan/internal/tls.key}
            - {name: CELLPLAN_TLS_CLIENT_CA, value: /etc/cellplan/internal/ca.crt}
          volumeMounts:
            - {name: internal, mountPath: /etc/cellplan/internal, readOnly: true}
      volumes:
        - name: internal
          secret: {secretName: cellplan-internal}
