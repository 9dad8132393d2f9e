# Adds TLS to the stack. docs/deployment.md lists the files that CELLPLAN_CERTS must hold.
#
#   CELLPLAN_CERTS=/srv/certs docker compose -f docker-compose.yml -f deploy/compose.tls.yml up

x-service: &service
  environment: &serving
    CELLPLAN_TLS_CERT: /etc/cellplan/internal/tls.crt
    CELLPLAN_TLS_KEY: /etc/cellplan/internal/tls.key
    CELLPLAN_TLS_CLIENT_CA: /etc/cellplan/internal/ca.crt
  volumes:
    - &internal ${CELLPLAN_CERTS:?must name the folder of certificates}/internal:/etc/cellplan/internal:ro,z

services:
  clustering: *service
  assignment: *service
  jobs:
    <<: *service
    environment:
      <<: *serving
      CELLPLAN_TLS_CA: /etc/cellplan/internal/ca.crt
      CELLPLAN_TLS_CLIENT_CERT: /etc/cellplan/internal/tls.crt
      CELLPLAN_TLS_CLIENT_KEY: /etc/cellplan/internal/tls.key
      CELLPLAN_TLS_SERVER_NAME: cellplan.internal
  gateway:
    command: ["${CELLPLAN_GATEWAY_MODE:-tls}"]
    volumes:
      - *internal
      - ${CELLPLAN_CERTS}/public:/etc/cellplan/public:ro,z
