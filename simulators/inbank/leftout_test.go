package inbank_test

import (
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/test/sandboxtest"
)

func TestARouteThatIsLeftOutSaysSo(t *testing.T) {
	t.Parallel()
	sandbox := sandboxtest.Start(t)
	for path, want := range map[string]string{
		"/partner/v2/shops/s/applications":               "Direct API, which the sandbox leaves out",
		"/partner/v3/shops/s/applications/a/accept":      "Direct API, which the sandbox leaves out",
		"/partner/v3/shops/s/contracts/c/change-options": "refunds, which the sandbox leaves out",
		"/partner/v3/shops/s/contracts/c/versions":       "refunds, which the sandbox leaves out",
	} {
		hint := sandbox.Do(http.MethodPost, path, "{}").Want(http.StatusNotFound).Hint()
		if !strings.HasSuffix(hint, want) {
			t.Errorf("%s has the hint %q, want %q", path, hint, want)
		}
	}
}
