apiVersion: apps/v1
kind: Deployment
metadata:
  name: gateway
spec:
  template:
    spec:
      containers:
        - name: gateway
          args: [tls]
          volumeMounts:
            - {name: public, mountPath: /etc/cellplan/public, readOnly: true}
            - {name: internal, mountPath: /etc/cellplan/internal, readOnly: true}
      volumes:
        - name: public
          secret: {secretName: cellplan-public}
        - name: internal
          secret: {secretName: cellplan-internal}
