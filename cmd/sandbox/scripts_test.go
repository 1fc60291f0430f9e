package main

import (
	"net"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"paysandbox/internal/test/scripttest"
	"paysandbox/internal/test/vectortest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"sandbox": main}) }

func TestScripts(t *testing.T) {
	t.Parallel()
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { taken.Close() })
	link := vectortest.Named(t, "linkpay-link")
	inbank := vectortest.Named(t, "inbank-callback")
	lacent := vectortest.Named(t, "lacent-request-post")
	scripttest.Run(t, map[string]string{
		"TAKEN":            taken.Addr().String(),
		"NEWLINE":          "\n",
		"TOO_LONG_FILE":    saved(t, strings.Repeat("x", longestMessage+1)),
		"LINK":             link.Message.URL,
		"LINK_STRING":      link.Signed,
		"LINK_SIGNATURE":   link.Signature,
		"INBANK_FORM":      inbank.Message.Body,
		"INBANK_FILE":      saved(t, inbank.Message.Body+"\r\n"),
		"INBANK_STRING":    inbank.Signed,
		"LACENT_URL":       lacent.Message.URL,
		"LACENT_BODY_FILE": saved(t, lacent.Message.Body),
		"LACENT_HEADER":    lacent.Message.Headers["X-Authorization"],
	})
}
