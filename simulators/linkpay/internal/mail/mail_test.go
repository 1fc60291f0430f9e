package mail

import (
	"net"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/test/mailtest"
)

func TestAnAddressBeyondASCIINeedsSMTPUTF8(t *testing.T) {
	server := mailtest.Start(t) // it does not offer the extension
	send := func(to string) error {
		m := Message{From: "shop@example.com", To: to, Subject: to, Text: "Paid."}
		return Send(t.Context(), new(net.Dialer).DialContext, server.Address, m)
	}
	if err := send("jüri@example.com"); err == nil || !strings.Contains(err.Error(), "does not offer SMTPUTF8") {
		t.Errorf("sending gave %v", err)
	}
	if err := send("juri@õun.example"); err != nil {
		t.Error(err)
	}
	if got := server.Subjects(); !slices.Equal(got, []string{"juri@õun.example"}) {
		t.Errorf("the server got %q", got)
	}
}
