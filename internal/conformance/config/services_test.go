package config

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/conformance/services"
)

func TestServicesListenOnLoopbackUnlessToldOtherwise(t *testing.T) {
	t.Parallel()
	file := mustLoad(t, `
shop: {command: [gunicorn, --workers, 3], env: {DB_PORT: 15432, DB_PASSWORD: hunter22}}
services:
  db: {listen: 15432, upstream: "db:5432"}
  mail: {smtp: ":2525", starttls: false}
  warehouse: {http: "0.0.0.0:9100", upstream: "localhost:9101"}
`, nil)
	want := []services.Config{
		{Name: "db", Type: services.Relay, Listen: "127.0.0.1:15432", Upstream: "db:5432"},
		{Name: "mail", Type: services.SMTP, Listen: "127.0.0.1:2525", Plain: true},
		{Name: "warehouse", Type: services.HTTP, Listen: "0.0.0.0:9100", Upstream: "http://127.0.0.1:9101"},
	}
	if diff := cmp.Diff(want, file.Services); diff != "" {
		t.Error(diff)
	}
	got := fmt.Sprint(file.Process.Command, file.Process.Env)
	if got != "[gunicorn --workers 3] [DB_PASSWORD=hunter22 DB_PORT=15432]" || !slices.Equal(file.Shop.Secrets, []string{"hunter22"}) {
		t.Errorf("got %s, and the secrets %q", got, file.Shop.Secrets)
	}
}

func TestMistakesInServices(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"services: {db: {listen: 1}}":                  "needs an upstream",
		"services: {db: {listen: 1, upstream: 1}}":     "where the harness itself listens",
		"services: {db: {listen: db, upstream: 1}}":    "needs an address",
		"services: {db: {smtp: 1, http: 2}}":           "just one of listen, smtp and http",
		"services: {mail: {smtp: 1, upstream: 2}}":     "sends no mail on",
		"services: {mail: {smtp: 1, cert: a.pem}}":     "both cert and key",
		"services: {a b: {smtp: 1}}":                   "only letters",
		"shop: {kill: [docker, kill, shop]}":           "goes only with shop.command",
		"shop: {command: [npm, start], ready: health}": "must start with /",
		"shop: {command: npm start}":                   "command",
	} {
		if _, err := load(t, text, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}
