// Package mail hands plain-text messages to an SMTP server, such as a mail
// catcher. It neither logs in nor encrypts.
package mail

import (
	"cmp"
	"context"
	"fmt"
	"net"
	netmail "net/mail"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	gomail "github.com/wneessen/go-mail"
	"golang.org/x/net/idna"
)

const timeout = 10 * time.Second

// Message is one mail.
type Message struct{ From, To, Subject, Text string }

// IsAddress reports whether text is one bare e-mail address.
func IsAddress(text string) bool {
	parsed, err := netmail.ParseAddress(text)
	return err == nil && parsed.Address == text
}

// CheckServer reports why an address cannot be an SMTP server's.
func CheckServer(address string) error {
	_, _, err := splitServer(address)
	return err
}

func splitServer(address string) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(address)
	number, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil || host == "" || number == 0 {
		return "", 0, fmt.Errorf("must be a host and a port, such as 127.0.0.1:1025, not %.100q", address)
	}
	return host, int(number), nil
}

// Dial opens a connection, and so decides where mail may go.
type Dial func(ctx context.Context, network, address string) (net.Conn, error)

// Send makes one attempt to hand a message to the server at host:port.
func Send(ctx context.Context, dial Dial, server string, m Message) error {
	host, port, err := splitServer(server)
	if err != nil {
		return err
	}
	message := gomail.NewMsg()
	from, to := withASCIIDomain(m.From), withASCIIDomain(m.To)
	if err := cmp.Or(message.From(from), message.To(to)); err != nil {
		return err
	}
	message.Subject(m.Subject)
	message.SetBodyString(gomail.TypeTextPlain, m.Text)

	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	connect := func(dialling context.Context, network, _ string) (net.Conn, error) {
		conn, err := dial(dialling, network, server)
		if err == nil {
			// The library heeds a context only while it connects.
			context.AfterFunc(ctx, func() { _ = conn.Close() })
		}
		return conn, err
	}
	client, err := gomail.NewClient(host, gomail.WithPort(port), gomail.WithTLSPolicy(gomail.NoTLS),
		gomail.WithHELO("localhost"), gomail.WithDialContextFunc(connect))
	if err != nil {
		return err
	}
	session, err := client.DialToSMTPClientWithContext(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = client.CloseWithSMTPClient(session) }() // by then the mail has been taken or refused
	takesUTF8, _ := session.Extension("SMTPUTF8")
	for _, address := range []string{from, to} {
		if !takesUTF8 && utf8.RuneCountInString(address) != len(address) {
			return fmt.Errorf("the address %s is not ASCII, and the server does not offer SMTPUTF8", address)
		}
	}
	return client.SendWithSMTPClient(session, message)
}

// withASCIIDomain writes a domain such as õun.example in Punycode, which every server takes.
func withASCIIDomain(address string) string {
	start := strings.LastIndex(address, "@") + 1
	domain, err := idna.Lookup.ToASCII(address[start:])
	if err != nil {
		return address
	}
	return address[:start] + domain
}
