# The gateway, the two solvers, and jobs with their store. See docs/deployment.md.
#
#   docker compose up --build
#   docker compose up --detach --scale assignment=3
#
# Variables, for the environment of `docker compose`:
#
#   CELLPLAN_PUBLISH          Where the gateway is published. Default: 127.0.0.1:8080. Set up a token
#                             and TLS before you open it to a network.
#   CELLPLAN_STORE_PASSWORD   Of Postgres, which only jobs can reach. Default: cellplan. It is fixed
#                             when the volume `store` is first made.
#
# These set the flags that `cellplan serve --help` describes:
#
#   Of all three services     CELLPLAN_TOKEN, CELLPLAN_MAX_SECONDS
#   Of the two solvers        CELLPLAN_CONCURRENCY, CELLPLAN_QUEUE
#   Of jobs                   CELLPLAN_JOBS_CONCURRENCY, CELLPLAN_JOBS_QUEUE, CELLPLAN_KEEP_DAYS,
#                             CELLPLAN_MAX_STORE_GIB
#
# The gateway's configuration is built into its image, so that the checkout's modes and SELinux labels
# do not matter. After editing deploy/envoy, use --build.

x-confined: &confined
  user: "10001:10001"
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  init: true
  restart: unless-stopped

x-serving: &serving
  CELLPLAN_LISTEN: 0.0.0.0:50051
  CELLPLAN_METRICS: 0.0.0.0:9090
  CELLPLAN_TOKEN: ${CELLPLAN_TOKEN:-}
  CELLPLAN_MAX_SECONDS: ${CELLPLAN_MAX_SECONDS:-}

x-service: &service
  <<: *confined
  build: .
  environment:
    <<: *serving
    CELLPLAN_CONCURRENCY: ${CELLPLAN_CONCURRENCY:-}
    CELLPLAN_QUEUE: ${CELLPLAN_QUEUE:-}
  networks: [inside]
  tmpfs: [/tmp]
  # Longer than the drain, which is 50 s at most.
  stop_grace_period: 60s
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:9090/ready')"]
    interval: 5s
    timeout: 5s
    retries: 5
    start_period: 2m
  deploy:
    resources:
      limits: {cpus: "2", memory: 4G}

services:
  clustering:
    <<: *service
    command: [serve, clustering]

  assignment:
    <<: *service
    command: [serve, assignment]

  jobs:
    <<: *service
    command: [serve, jobs]
    environment:
      <<: *serving
      CELLPLAN_HTTP: 0.0.0.0:8081
      CELLPLAN_CLUSTERING: clustering:50051
      CELLPLAN_ASSIGNMENT: assignment:50051
      CELLPLAN_STORE: postgresql://cellplan@postgres:5432/cellplan
      PGPASSWORD: &password ${CELLPLAN_STORE_PASSWORD:-cellplan}
      CELLPLAN_CONCURRENCY: ${CELLPLAN_JOBS_CONCURRENCY:-}
      CELLPLAN_QUEUE: ${CELLPLAN_JOBS_QUEUE:-}
      CELLPLAN_KEEP_DAYS: ${CELLPLAN_KEEP_DAYS:-}
      CELLPLAN_MAX_STORE_GIB: ${CELLPLAN_MAX_STORE_GIB:-}
    networks: [inside, store]
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    <<: *confined
    image: postgres:15-bookworm
    user: "999:999"  # The image's own, to whom a new volume belongs.
    environment:
      POSTGRES_USER: cellplan
      POSTGRES_PASSWORD: *password
    volumes:
      - store:/var/lib/postgresql/data
    tmpfs: [/tmp, "/var/run/postgresql:mode=1777"]
    networks: [store]
    healthcheck:
      # By TCP, as the server that sets a new store up listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=cellplan]
      interval: 5s
      timeout: 5s
      retries: 12

  gateway:
    <<: *confined
    build: {context: deploy, dockerfile: gateway.Dockerfile}
    entrypoint: [sh, /etc/envoy/start.sh]
    command: [plain]
    # It stops as soon as its calls have ended, and no solve takes more than 30 minutes.
    stop_grace_period: 31m
    ports:
      - ${CELLPLAN_PUBLISH:-127.0.0.1:8080}:8080
    networks: [inside, outside]
    depends_on:
      clustering: {condition: service_healthy}
      assignment: {condition: service_healthy}
      jobs: {condition: service_healthy}
    healthcheck:
      # Envoy's image has bash, and no HTTP client.
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/9901 && printf 'GET /ready HTTP/1.1\\r\\nhost: gateway\\r\\nconnection: close\\r\\n\\r\\n' >&3 && grep -q LIVE <&3"]
      interval: 5s
      timeout: 5s
      retries: 5
    deploy:
      resources:
        limits: {cpus: "1", memory: 4G}

networks:
  # The services have no way out, and only the gateway can be reached.
  inside: {internal: true}
  store: {internal: true}
  outside: {}

volumes:
  store: {}
