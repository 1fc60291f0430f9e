package main

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/wneessen/go-mail"

	"paysandbox/internal/demo/shop/money"
)

// notice is a mail to the shopper or, if it has no subject, a call to the warehouse.
type notice struct {
	Order   order
	Subject string
}

func shipment(o order) notice   { return notice{Order: o} }
func placedMail(o order) notice { return notice{o, "We have received order " + o.Reference} }
func paidMail(o order) notice   { return notice{o, "Order " + o.Reference + " is paid"} }
func failedMail(o order) notice { return notice{o, "The payment for order " + o.Reference + " failed"} }

// sendOrLog tries each notice once. The order is committed by now, so a
// repeated callback would not send it either.
func (s *shop) sendOrLog(ctx context.Context, notices ...notice) error {
	for _, n := range notices {
		if err := s.send(ctx, n); err != nil {
			s.log.Error("a notice was not sent", "order", n.Order.ID, "subject", n.Subject, "error", err)
		}
	}
	return nil
}

func (s *shop) send(ctx context.Context, n notice) error {
	if n.Subject == "" {
		return s.callWarehouse(ctx, n.Order)
	}
	return s.sendMail(ctx, n)
}

// callWarehouse sends the same key and body each time, so that a repeat is harmless.
func (s *shop) callWarehouse(ctx context.Context, o order) error {
	if s.config.Warehouse == "" {
		return nil
	}
	body, err := json.Marshal(map[string]string{"order": o.ID, "reference": o.Reference})
	if err != nil {
		return err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, s.config.Warehouse+"/shipments", bytes.NewReader(body))
	if err != nil {
		return err
	}
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("Idempotency-Key", o.ID)
	// With a timeout as short as the providers', the outbox would repeat a paused call.
	resp, err := (&http.Client{Transport: s.client.Transport, Timeout: time.Minute}).Do(req)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	if resp.StatusCode/100 != 2 {
		return fmt.Errorf("the warehouse answered %s", resp.Status)
	}
	return nil
}

func (s *shop) sendMail(ctx context.Context, n notice) error {
	if s.config.SMTP == nil || s.config.SMTP.Host == "" || n.Order.Email == "" {
		return nil
	}
	m := mail.NewMsg()
	if err := m.From("shop@example.com"); err != nil {
		return err
	}
	if err := m.To(n.Order.Email); err != nil {
		return err
	}
	m.Subject(n.Subject)
	m.SetBodyString(mail.TypeTextPlain, fmt.Sprintf("%s.\nIts total is %s.\n", n.Subject, money.Display(n.Order.Amount)))
	client, err := s.mailClient()
	if err != nil {
		return err
	}
	return client.DialAndSendWithContext(ctx, m)
}

func (s *shop) mailClient() (*mail.Client, error) {
	server := s.config.SMTP
	port, err := strconv.Atoi(server.Port())
	if err != nil {
		return nil, fmt.Errorf("SMTP_URL needs a port: %w", err)
	}
	options := []mail.Option{mail.WithPort(port), mail.WithTimeout(time.Minute), mail.WithTLSPolicy(mail.NoTLS)}
	if server.Query().Has("starttls") {
		// A test's mail server makes up its certificate.
		anyCertificate := &tls.Config{InsecureSkipVerify: true}
		options = append(options, mail.WithTLSPolicy(mail.TLSMandatory), mail.WithTLSConfig(anyCertificate))
	}
	if password, ok := server.User.Password(); ok {
		options = append(options,
			mail.WithSMTPAuth(mail.SMTPAuthPlainNoEnc),
			mail.WithUsername(server.User.Username()),
			mail.WithPassword(password))
	}
	return mail.NewClient(server.Hostname(), options...)
}
