# Adds TLS to the stack. docs/deployment.md lists the files that CELLPLAN_CERTS must hold.
#
#   CELLPLAN_CERTS=/srv/certs docker compose -f docker-compose.yml -f deploy/compose.tls.yml up

x-service: &service
  environment:
    CELLPLAN_TLS_CERT: /etc/cellplan/internal/tls.crt
    CELLPLAN_TLS_KEY: /etc/cellplan/internal/tls.key
    CELLPLAN_TLS_CLIENT_CA: /etc/cellplan/internal/ca.crt
  volumes:
    - &internal ${CELLPLAN_CERTS:?must name the folder of certificates}/internal:/etc/cellplan/internal:ro

services:
  clustering: *service
  assignment: *service
  gateway:
    command: ["${CELLPLAN_GATEWAY_MODE:-tls}"]
    volumes:
      - *internal
      - ${CELLPLAN_CERTS}/public:/etc/cellplan/public:ro
