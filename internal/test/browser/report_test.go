package browser

import (
	"net/url"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
)

func TestHTMLReportInABrowser(t *testing.T) {
	t.Parallel()
	browser := browsertest.Start(t)
	file := filepath.Join(t.TempDir(), "report.html")
	flags := strings.Fields(`--demo --provider inbank --bug no-dedupe --bug errors-on-duplicate
		--scenario declined --scenario duplicate-callback --scenario resigned-duplicate --scenario acknowledges`)
	args := append([]string{"run", "--report", "html:" + file}, flags...)
	run := exec.CommandContext(t.Context(), need.Built(t, "conformance"), args...)
	if output, err := run.CombinedOutput(); run.ProcessState.ExitCode() != 1 {
		t.Fatalf("want exit code 1, got %v:\n%s", err, output)
	}
	browser.Open((&url.URL{Scheme: "file", Path: filepath.ToSlash(file)}).String())
	for selector, text := range map[string]string{
		"h1": "FAIL", ".finding[open] .happened": "byte for byte", ".finding[open] .pair": "Fulfil only when",
		".finding[open] .command": "--scenario inbank/duplicate-callback", ".finding[open] svg": "Shopper",
	} {
		browser.See(selector, text)
	}
	// An arrow unfolds its message.
	browser.Eval(`[...document.querySelectorAll(".wide a")].find(a => a.textContent.includes("again")).id = "arrow"`)
	browser.Click("#arrow .band")
	browser.See(".messages details[open]", "hmac=")
	equal(t, "requests", browser.Eval(`performance.getEntriesByType("resource").length`), "0")
	const outside = `script, [src], [href]:not([href^="#"], [href^="data:"])`
	equal(t, "references to the outside", browser.Eval("document.querySelectorAll('"+outside+"').length"), "0")
	equal(t, "links that lead nowhere", browser.Eval(`[...document.querySelectorAll("a")]
		.map(a => a.getAttribute("href")).filter(to => !document.getElementById(to.slice(1)))`), "")
	browser.Shoot("report")

	// A link opens the card that it points to.
	const link = `[data-scenario="inbank/duplicate-callback"] a`
	browser.Eval(`document.querySelectorAll("details").forEach(d => d.open = !!d.querySelector('` + link + `'))`)
	browser.Click(link)
	browser.See(".finding[open] .happened", "byte for byte")
	browser.Shoot("report-linked")
}

func TestAnInterleavingInABrowser(t *testing.T) {
	t.Parallel()
	browser := browsertest.Start(t)
	file := filepath.Join(t.TempDir(), "report.html")
	args := strings.Fields("run --demo --bug lock-expires --scenario inbank/paused/callback-copy")
	run := exec.CommandContext(t.Context(), need.Built(t, "conformance"), append(args, "--report", "html:"+file)...)
	if output, err := run.CombinedOutput(); run.ProcessState.ExitCode() != 1 {
		t.Fatalf("want exit code 1, got %v:\n%s", err, output)
	}
	browser.Open((&url.URL{Scheme: "file", Path: filepath.ToSlash(file)}).String())
	browser.See(".columns td.fault:first-child", "paused")
	browser.See(".columns td:last-child code", "pos_sessions")
	browser.See(".finding[open] .command", "--step provider-")
	browser.Shoot("report-interleaving")
}
