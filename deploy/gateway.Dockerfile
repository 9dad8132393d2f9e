# Envoy with the gateway's files. Mounted from a checkout, they would keep its modes and its SELinux
# label, and the gateway's user might not be able to read them.
FROM envoyproxy/envoy:v1.40.2
COPY envoy /etc/envoy
RUN chmod -R a+rX /etc/envoy
USER 10001:10001
