# Save this as .github/workflows/conformance.yml in your shop's repository.
# Then set the repository variable PAYSANDBOX_REPOSITORY to paysandbox's git URL,
# and PAYSANDBOX_REF to a tag or commit, so that new scenarios come when you choose.
name: Payment conformance

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 2 * * *"

permissions:
  contents: read

jobs:
  conformance:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      SHOP_URL: http://127.0.0.1:3000
    steps:
      - uses: actions/checkout@v6

      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: false

      - name: Install paysandbox
        env:
          PAYSANDBOX_REPOSITORY: ${{ vars.PAYSANDBOX_REPOSITORY }}
          PAYSANDBOX_REF: ${{ vars.PAYSANDBOX_REF }}
        run: |
          git clone --quiet -- "${PAYSANDBOX_REPOSITORY:?set this variable to the git URL of paysandbox}" "$RUNNER_TEMP/paysandbox"
          git -C "$RUNNER_TEMP/paysandbox" checkout --quiet "${PAYSANDBOX_REF:-HEAD}"
          GOBIN="$RUNNER_TEMP/bin" make -C "$RUNNER_TEMP/paysandbox" install
          echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"

      # Replace these two steps with what starts your shop. It must use
      # http://127.0.0.1:8642 as the providers' host, where the suite starts a sandbox.
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          package-manager-cache: false
      - name: Start the shop
        run: |
          mkdir -p reports
          npm ci --omit=dev --prefix "$RUNNER_TEMP/paysandbox/examples/node-shop"
          node "$RUNNER_TEMP/paysandbox/examples/node-shop/src/server.js" > reports/shop.log 2>&1 &

      - name: Wait for the shop
        run: curl --silent --show-error --fail --retry 60 --retry-delay 1 --retry-all-errors "$SHOP_URL/capabilities"

      # To adopt the suite before all is mended, add --expected-failures FILE.
      - name: Run the suite
        run: |
          conformance run --merchant "$SHOP_URL" \
            --report junit:reports/junit.xml \
            --report markdown:reports/summary.md \
            --report html:reports/report.html

      # Each night has a new seed. Commit a finding's file from reports/explored, and
      # name its folder with --features here and above.
      - name: Explore, once a night
        if: github.event_name == 'schedule'
        run: |
          conformance explore --merchant "$SHOP_URL" --for 10m --out reports/explored \
            --report html:reports/explored.html

      - name: Show the summary on the run's page
        if: always() && hashFiles('reports/summary.md') != ''
        run: cat reports/summary.md >> "$GITHUB_STEP_SUMMARY"

      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v6
        with:
          name: payment-conformance
          path: reports/
