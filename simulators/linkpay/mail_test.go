package linkpay_test

import (
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/http"
	"net/mail"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

// mailbox is an SMTP session that takes mail for anyone but nobody@example.com.
type mailbox chan string

func (mailbox) Reset()                               {}
func (mailbox) Logout() error                        { return nil }
func (mailbox) Mail(string, *smtp.MailOptions) error { return nil }

func (mailbox) Rcpt(to string, _ *smtp.RcptOptions) error {
	if to == "nobody@example.com" {
		return &smtp.SMTPError{Code: 550, Message: "no such user"}
	}
	return nil
}

func (m mailbox) Data(r io.Reader) error {
	data, err := io.ReadAll(r)
	m <- string(data)
	return err
}

func TestReceiptsAreMailed(t *testing.T) {
	t.Parallel()
	w := wire(t, sandboxtest.StartWith(t, sandbox.Config{PublicURL: "http://127.0.0.1/sandbox"}), "payment")
	pay := func(email, action string) string {
		id, _ := w.begin("w23gd4",
			object{"transaction_amount": "1499.95", "customer_name": "Jüri", "customer_email": email})
		return w.Act(id, action).Checkout
	}
	pay("", "accept")
	pay("juri@example.com", "decline")
	equal(t, "the outbox", w.get("/outbox").Get("messages.#.[to,subject,status]").Raw,
		`[["juri@example.com","Payment failed: Demo shop","kept"]]`)

	box := make(mailbox, 1)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	catcher := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return box, nil }))
	go func() { _ = catcher.Serve(listener) }() // until it is closed
	defer catcher.Close()
	w.set(`"smtp": {"address": %q}, "links": {"w23gd4": {"language": "et"}}`, listener.Addr())
	pay("nobody@example.com", "accept")
	receipt := pay("juri@example.com", "accept")

	var message *mail.Message
	select {
	case raw := <-box:
		message, err = mail.ReadMessage(strings.NewReader(raw))
		if err != nil {
			t.Fatal(err)
		}
	case <-time.After(sandboxtest.Patience):
		t.Fatalf("no mail came; the outbox is %s", w.get("/outbox").Body)
	}
	subject, _ := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	text, _ := io.ReadAll(quotedprintable.NewReader(message.Body))
	equal(t, "the head", []string{message.Header.Get("To"), subject},
		[]string{"<juri@example.com>", "Makse õnnestus: Demo shop"})
	for _, want := range []string{"Summa: 1\u00a0499,95\u00a0€", "Nimi: Jüri", "http://127.0.0.1/sandbox" + receipt} {
		contains(t, "the text", string(text), want)
	}
	// Mail goes in order, so the one before has been recorded by now.
	refused := w.get("/outbox").Get("messages.1")
	equal(t, "a refused mail", refused.Get("status").String(), "failed")
	contains(t, "its error", refused.Get("error").String(), "no such user")
}

func TestTheOutboxIsCapped(t *testing.T) {
	t.Parallel()
	w := world{Sandbox: sandboxtest.Start(t), t: t}
	w.set(`"plans": {"monthly": {"cycleUnit": "day"}}`)
	_, id := w.begin("sub123", member("m-1"))
	w.Act(id, "accept")
	w.Advance("1004d")
	equal(t, "the oldest", w.get("/outbox?cursor=8").Get("messages.#.id").Raw, "[7,6]")
	w.Do(http.MethodPost, "/_sandbox/v1/reset", nil).Want(http.StatusNoContent)
	equal(t, "after a reset", w.get("/outbox").Get("messages.#").Int(), 0)
}
