package sandbox_test

import (
	"log/slog"
	"strings"
	"testing"

	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

func TestARestartSaysWhichEditsTheFileUndoes(t *testing.T) {
	t.Parallel()
	log := &sandboxtest.Log{}
	file, err := userfile.Parse("sandbox.yaml", []byte("accounts: [{name: demo, linkpay: {shopName: Filed, callbackStyle: reference}}]"))
	if err != nil {
		t.Fatal(err)
	}
	config := sandbox.Config{Data: t.TempDir(), Accounts: file, Logger: slog.New(slog.NewTextHandler(log, nil))}
	t.Run("first start", func(t *testing.T) {
		s := sandboxtest.StartWith(t, config)
		notice := s.Open(portals + "linkpay/settings").Find("#configured").Text()
		if !strings.Contains(notice, "sets “Shop name”, “Callback style”.") {
			t.Errorf("the form says %q", notice)
		}
		s.Patch(`{"linkpay": {"shopName": "Edited", "uniqueOrderReference": false}}`)
	})
	sandboxtest.StartWith(t, config)
	if written := log.Take(); !strings.Contains(written, "settings=linkpay.shopName\n") {
		t.Errorf("the log says %q", written)
	}
}
