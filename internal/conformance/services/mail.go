package services

import (
	"bytes"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/emersion/go-message"
	_ "github.com/emersion/go-message/charset" // for mail that is not in UTF-8
	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"paysandbox/internal/conformance/outbound"
	"paysandbox/internal/lib/certs"
)

const maxMail = 32 << 20

// serveMail accepts any mail with any password, and sends none of it on.
func (s *Service) serveMail(listener net.Listener) error {
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &mailSession{service: s, conn: conn}, nil
	}))
	server.Domain = "localhost"
	server.AllowInsecureAuth = true
	server.EnableSMTPUTF8 = true
	server.MaxMessageBytes = maxMail
	server.MaxLineLength = maxMail // real servers put up with long lines too
	server.ErrorLog = silentLog{}
	if !s.Plain {
		certificate, err := s.certificate()
		if err != nil {
			return err
		}
		server.TLSConfig = &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
			// A mail that does arrive clears this.
			s.setTrouble(errors.New("the shop began STARTTLS and then sent nothing, so it may not trust the certificate; " +
				"set starttls: false, or give a cert and a key that it trusts"))
			return &certificate, nil
		}}
	}
	s.running.Go(func() { _ = server.Serve(listener) }) // it ends only when it is closed
	s.onClose(func() {
		listener.Close()
		server.Close()
	})
	return nil
}

func (s *Service) certificate() (tls.Certificate, error) {
	if s.CertFile != "" {
		return tls.LoadX509KeyPair(s.CertFile, s.KeyFile)
	}
	authority, err := certs.NewAuthority(nil)
	if err != nil {
		return tls.Certificate{}, err
	}
	return authority.ServerCertificate()
}

// silentLog drops go-smtp's complaints about connections that were cut.
type silentLog struct{}

func (silentLog) Printf(string, ...any) {}
func (silentLog) Println(...any)        {}

// mailSession implements smtp.AuthSession.
type mailSession struct {
	service    *Service
	conn       *smtp.Conn
	recipients []string
}

func (*mailSession) AuthMechanisms() []string { return []string{sasl.Plain, sasl.Login} }

func (*mailSession) Auth(mechanism string) (sasl.Server, error) {
	if mechanism == sasl.Login {
		return &anyLogin{}, nil
	}
	return sasl.NewPlainServer(func(_, _, _ string) error { return nil }), nil
}

func (*mailSession) Mail(string, *smtp.MailOptions) error { return nil }
func (*mailSession) Logout() error                        { return nil }
func (m *mailSession) Reset()                             { m.recipients = nil }

func (m *mailSession) Rcpt(to string, _ *smtp.RcptOptions) error {
	m.recipients = append(m.recipients, to)
	return nil
}

func (m *mailSession) Data(r io.Reader) error {
	raw, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	s := m.service
	s.used.Store(true)
	s.setTrouble(nil)
	subject, body := readMail(raw)
	text := fmt.Sprintf("“%s” to %s", subject, strings.Join(slices.Sorted(slices.Values(m.recipients)), ", "))
	call := outbound.Call{Service: s.Name, Kind: outbound.Mail, Text: text, Shape: text, Content: body}

	fate, answered := s.board.Announce(s.closing, call)
	defer answered()
	if fate == outbound.Pass || fate == outbound.CutAfter {
		s.board.Delivered(call)
	}
	switch fate {
	case outbound.Refuse:
		return &smtp.SMTPError{Code: 451, EnhancedCode: smtp.EnhancedCode{4, 3, 0}, Message: "Refused on purpose; try again later"}
	case outbound.CutBefore, outbound.CutAfter:
		m.conn.Conn().Close()
		return errCut
	}
	return nil
}

// readMail decodes a mail's subject and its text parts. A mail that is not well formed counts as it is.
func readMail(raw []byte) (subject, body string) {
	entity, _ := message.Read(bytes.NewReader(raw))
	if entity == nil {
		return "", string(raw)
	}
	subject, _ = entity.Header.Text("Subject") // after an error it is the undecoded one
	var text strings.Builder
	err := entity.Walk(func(_ []int, part *message.Entity, _ error) error {
		kind, _, _ := part.Header.ContentType()
		if !strings.HasPrefix(kind, "text/") {
			return nil
		}
		_, err := io.Copy(&text, part.Body)
		return err
	})
	if err != nil {
		return subject, string(raw)
	}
	return subject, text.String()
}

// anyLogin is the LOGIN mechanism, which go-sasl has only for clients.
type anyLogin struct{ hasUser bool }

func (l *anyLogin) Next(response []byte) (challenge []byte, done bool, err error) {
	switch {
	case l.hasUser:
		return nil, true, nil
	case response == nil:
		return []byte("Username:"), false, nil
	}
	l.hasUser = true
	return []byte("Password:"), false, nil
}
