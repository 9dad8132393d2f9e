# Has jobs post their end to a receiver, and gives that service the way out that it needs for it.
#
#   docker compose -f docker-compose.yml -f deploy/compose.webhook.yml up

services:
  jobs:
    environment:
      CELLPLAN_WEBHOOK: ${CELLPLAN_WEBHOOK:?must be the address of the receiver}
      CELLPLAN_WEBHOOK_SECRET: ${CELLPLAN_WEBHOOK_SECRET:?must be the secret of the receiver}
    networks: [inside, store, outside]
