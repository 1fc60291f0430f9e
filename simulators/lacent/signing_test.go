package lacent

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/message"
	"paysandbox/internal/sim/store"
	"paysandbox/internal/test/vectortest"
)

const vectorTime = 1558432800

func demoAccount(t *testing.T) (*engine.Engine, *engine.Account) {
	t.Helper()
	t.Parallel()
	sim, err := New()
	if err != nil {
		t.Fatal(err)
	}
	e, err := engine.New(engine.Config{
		Store: &store.Memory{}, Providers: []engine.Provider{sim}, Transport: &http.Transport{},
		Logger: slog.New(slog.DiscardHandler), Now: time.Now,
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { e.Close(t.Context()) })
	account, err := e.Account(model.DefaultAccount)
	if err != nil {
		t.Fatal(err)
	}
	return e, account
}

func TestVectors(t *testing.T) {
	_, account := demoAccount(t)
	for _, name := range []string{"lacent-request-post", "lacent-request-get"} {
		m := vectortest.Named(t, name).Message
		call := &gateway.Call{Account: account, Request: httptest.NewRequest(m.Method, m.URL, nil), Body: []byte(m.Body)}
		call.Request.Header.Set(signatureHeader, m.Headers[signatureHeader])
		signature, problem := readSignature(call.Request)
		if err := verifyRequest(call, signature); err != nil || problem != "" {
			t.Errorf("%s: %v %s", name, err, problem)
		}
	}

	p := &provider{}
	e := message.Envelope{Timestamp: vectorTime, Nonce: "nonce-0001"}
	for _, name := range []string{"lacent-response", "lacent-response-empty"} {
		v := vectortest.Named(t, name)
		if got, _ := signBody(settingsOf(account), e, []byte(v.Message.Body)); got != v.Signature {
			t.Errorf("%s has the hash %s", name, got)
		}
	}
	e.Draft = message.Draft{Channel: model.ChannelCallback, Fields: message.Fields{message.Text("decision", "Accepted")}}
	signature, _ := p.Sign(account, e)
	got := p.Encode(account, e, &signature).Header.Get(signatureHeader)
	if got != vectortest.Named(t, "lacent-notification").Message.Headers[signatureHeader] {
		t.Errorf("the notification has the header %s", got)
	}

	accepted := &payment{Data: paymentData{Method: "Credit", DecidedAt: time.Unix(vectorTime, 0),
		CallbackURL: "https://shop.example/return"}}
	accepted.Payment.Payment = model.Payment{ID: "00000000-0000-4000-8000-000000000001", Reference: "order 42",
		Amount: 57895, State: stateAccepted}
	e.Draft = draft(&engine.Tx{Account: account}, accepted, model.ChannelReturn, stateAccepted)
	signature, _ = p.Sign(account, e)
	if got := p.Encode(account, e, &signature).URL; got != vectortest.Named(t, "lacent-return").Message.URL {
		t.Errorf("the return is %s", got)
	}
}

func TestTheWindowsEdges(t *testing.T) {
	_, account := demoAccount(t)
	for sent, want := range map[int64]string{
		vectorTime - 300: "", vectorTime + 300: "", vectorTime - 301: "more than 5m", vectorTime + 301: "more than 5m",
		vectorTime * 1000: "milliseconds",
	} {
		err := checkTimestamp(sent, vectorTime, settingsOf(account))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%d gives %v, want %q", sent, err, want)
		}
	}
}

func TestTheDefaultAllowList(t *testing.T) {
	_, account := demoAccount(t)
	for address, want := range map[string]bool{
		"127.0.0.1": true, "::1": true, "10.1.2.3": true, "172.31.255.255": true, "::ffff:192.168.1.1": true,
		"fd00::1%eth0": true,
		"172.32.0.0":   false, "192.0.2.7": false, "2001:db8::1": false,
	} {
		if got := settingsOf(account).allows(netip.MustParseAddr(address)); got != want {
			t.Errorf("%s is allowed: %v", address, got)
		}
	}
}
