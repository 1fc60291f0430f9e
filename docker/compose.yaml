# Runs the sandbox, an example shop and the suite, and exits with the suite's code:
#
#   docker compose -f docker/compose.yaml run --build --rm conformance
#
# To test your own shop, replace the service "shop".
name: paysandbox

x-paysandbox: &paysandbox
  build:
    context: ..
    dockerfile: docker/Dockerfile

services:
  sandbox:
    <<: *paysandbox
    environment:
      # No port is published. Set your own token before you publish one.
      SANDBOX_TOKEN: ${SANDBOX_TOKEN:-inside-compose-only}
      SANDBOX_QUIET: "true"

  shop:
    build:
      context: ../examples/node-shop
      dockerfile: ../../docker/node-shop.Dockerfile
    init: true
    environment:
      SANDBOX_URL: http://sandbox:8642
      SHOP_URL: http://shop:3000
      SHOP_HOST: 0.0.0.0
      SHOP_PORT: "3000"
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/').then(r => process.exit(r.ok ? 0 : 1))"]
      interval: 2s
      retries: 15

  conformance:
    <<: *paysandbox
    command: [conformance, run, --merchant, "http://shop:3000", --sandbox, "http://sandbox:8642"]
    environment:
      CONFORMANCE_TOKEN: ${SANDBOX_TOKEN:-inside-compose-only}
    healthcheck:
      disable: true
    depends_on:
      sandbox: {condition: service_healthy}
      shop: {condition: service_healthy}
