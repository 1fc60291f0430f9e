# Add this job to your shop's .gitlab-ci.yml. Then set the CI/CD variable
# PAYSANDBOX_REPOSITORY to paysandbox's git URL, and PAYSANDBOX_REF to a tag or
# commit, so that new scenarios come when you choose.
payment-conformance:
  stage: test
  image: golang:1.26-trixie
  timeout: 30m
  variables:
    SHOP_URL: http://127.0.0.1:3000
  before_script:
    # What the stand-in shop needs. Install your own shop's runtime here.
    - apt-get update -qq
    - apt-get install -y -qq --no-install-recommends nodejs npm
  script:
    - tools="$(mktemp -d)"
    - git clone --quiet -- "${PAYSANDBOX_REPOSITORY:?set this variable to the git URL of paysandbox}" "$tools/paysandbox"
    - git -C "$tools/paysandbox" checkout --quiet "${PAYSANDBOX_REF:-HEAD}"
    - GOBIN="$tools/bin" make -C "$tools/paysandbox" install
    - export PATH="$tools/bin:$PATH"
    - mkdir -p reports

    # Replace these two lines with what starts your shop. It must use
    # http://127.0.0.1:8642 as the providers' host, where the suite starts a sandbox.
    - npm ci --omit=dev --prefix "$tools/paysandbox/examples/node-shop"
    - node "$tools/paysandbox/examples/node-shop/src/server.js" > reports/shop.log 2>&1 &

    - shop=$!
    - trap 'kill "$shop" || true' EXIT
    - curl --silent --show-error --fail --retry 60 --retry-delay 1 --retry-all-errors "$SHOP_URL/capabilities"

    # To adopt the suite before all is mended, add --expected-failures FILE.
    - conformance run --merchant "$SHOP_URL"
      --report junit:reports/junit.xml
      --report markdown:reports/summary.md
      --report html:reports/report.html

    # Add a nightly pipeline schedule to have this run. Each night has a new seed. Commit a
    # finding's file from reports/explored, and name its folder with --features here and above.
    - |
      if [ "${CI_PIPELINE_SOURCE:-}" = schedule ]; then
        conformance explore --merchant "$SHOP_URL" --for 10m --out reports/explored --report html:reports/explored.html
      fi
  artifacts:
    when: always
    expose_as: Payment conformance
    paths:
      - reports/
    reports:
      junit: reports/junit.xml
