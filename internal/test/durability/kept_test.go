package durability

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/sim/store"
	"paysandbox/internal/test/traffic"
)

//nolint:gochecknoglobals // go test parses its flags before any test runs
var update = flag.Bool("update", false, "write what testdata lacks for the present format")

// Each format has a folder of a data file, what the control API said of it, and
// the shapes of its records.
const (
	keptData    = "sandbox.db.gz"
	keptAnswers = "answers.json.gz"
	keptShapes  = "shapes.txt"
)

func formatFolder(format int) string { return fmt.Sprint("testdata/format-", format) }

// answers is what a sandbox said just before its file was kept.
type answers struct {
	At       time.Time
	Payments map[string]string // ids, by the reference that tells their purpose
	Bodies   map[string]any    // by path
}

// startOn runs a sandbox whose callbacks all go to the shop. Its mail server
// never answers, so that mail stays queued.
func startOn(t *testing.T, config sandbox.Config, shop *shop) (*sandbox.Server, *traffic.Shop) {
	config.Listen, config.PublicURL = "127.0.0.1:0", "http://sandbox.invalid"
	config.Dial = func(ctx context.Context, network, address string) (net.Conn, error) {
		if address == mailServer {
			<-ctx.Done()
			return nil, ctx.Err()
		}
		return new(net.Dialer).DialContext(ctx, network, strings.TrimPrefix(shop.URL, "http://"))
	}
	server := got(sandbox.Start(config))(t)
	t.Cleanup(func() { must(t, server.Close()) })
	s := traffic.NewShop(server.URL(), "http://shop.invalid/callback")
	s.Now = config.Now
	return server, s
}

func read(t *testing.T, s *traffic.Shop, path string) (body map[string]any) {
	must(t, s.Control.Do(t.Context(), http.MethodGet, path, nil, nil, &body))
	return body
}

func TestAFileOfEveryFormatStillWorks(t *testing.T) {
	t.Parallel()
	if _, err := os.Stat(filepath.Join(formatFolder(store.Format), keptData)); err != nil && *update {
		writeSample(t, formatFolder(store.Format))
	}
	for format := 1; format <= store.Format; format++ {
		var then answers
		must(t, json.Unmarshal(unpack(t, filepath.Join(formatFolder(format), keptAnswers)), &then))
		data, shop := t.TempDir(), newShop(t)
		must(t, os.WriteFile(filepath.Join(data, store.FileName),
			unpack(t, filepath.Join(formatFolder(format), keptData)), 0o600))
		_, s := startOn(t, sandbox.Config{Data: data, Now: func() time.Time { return then.At }}, shop)
		for path, want := range then.Bodies {
			if diff := cmp.Diff(want, withoutNewKeys(read(t, s, path), want)); diff != "" {
				t.Errorf("format %d, %s (-then +now):\n%s", format, path, diff)
			}
		}
		carryOn(t, s, shop, then.Payments)
	}
}

// carryOn moves time on, so that the sandbox has to use the records that no route shows, such as jobs and nonces.
func carryOn(t *testing.T, s *traffic.Shop, shop *shop, ids map[string]string) {
	wantNonceSpent(t, s, "lacent-open")
	for _, hold := range got(s.Control.Rules(t.Context(), model.RuleHold, ""))(t) {
		must(t, s.Control.RemoveRule(t.Context(), hold))
	}
	got(s.Control.Advance(t.Context(), model.DefaultAccount, model.Duration(32*24*time.Hour)))(t)
	for reference, state := range map[string]string{
		"inbank-held": "granted", "lacent-held": "Accepted", "linkpay-held": "settled", "inbank-parked": "completed",
		"lacent-retrying": "Accepted",
	} {
		if _, heard := shop.heard.Load(news{ids[reference], state}); !heard {
			t.Errorf("the shop has not heard that %s is %s", reference, state)
		}
	}
	if state := delivered(t, s, ids["inbank-open"]).State; state != "expired" {
		t.Errorf("the open session is %s", state)
	}
	if callbacks := delivered(t, s, ids["subscription"]).Callbacks; len(callbacks) != 4 {
		t.Errorf("want the first payment, the activation and two renewals; got %+v", callbacks)
	}
	if _, err := s.CreateLinkPay(t.Context(), "linkpay-paid"); statusOf(err) == 0 {
		t.Errorf("a paid order reference, used again: %v", err)
	}
	// The first format's accounts were stored before there was an EUR3D2, or a refund of a link's payment.
	reserved := got(s.CreateOneOff(t.Context(), "EUR3D2", "reserved"))(t)
	if state := got(s.Control.Act(t.Context(), reserved, "accept", nil))(t).State; state != "authorised" {
		t.Errorf("a payment on EUR3D2 is %s", state)
	}
	refunded := got(s.Control.Act(t.Context(), ids["linkpay-held"], "refund", nil))(t)
	if amount := refunded.Details["refundedAmount"]; amount != float64(refunded.Amount) {
		t.Errorf("%v of %d cents were refunded", amount, refunded.Amount)
	}
}

// withoutNewKeys drops from an answer the keys that an older one did not have.
func withoutNewKeys(now, then any) any {
	switch now := now.(type) {
	case map[string]any:
		old, _ := then.(map[string]any)
		for key := range now {
			if was, had := old[key]; had && key == "actions" {
				// A later release may offer more actions.
				now[key] = slices.DeleteFunc(now[key].([]any),
					func(action any) bool { return !slices.Contains(was.([]any), action) })
			} else if had {
				withoutNewKeys(now[key], was)
			} else {
				delete(now, key)
			}
		}
	case []any:
		old, _ := then.([]any)
		for i := range min(len(now), len(old)) {
			withoutNewKeys(now[i], old[i])
		}
	}
	return now
}

func unpack(t *testing.T, path string) []byte {
	packed, err := os.ReadFile(path)
	if err != nil {
		t.Fatalf("%v; for a new format, run go test ./internal/test/durability -update", err)
	}
	return got(io.ReadAll(got(gzip.NewReader(bytes.NewReader(packed)))(t)))(t)
}

func pack(t *testing.T, path string, data []byte) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	got(w.Write(data))(t)
	must(t, w.Close())
	must(t, os.WriteFile(path, packed.Bytes(), 0o644))
}
