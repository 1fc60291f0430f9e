package main

import (
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"

	"paysandbox/internal/sandbox/signtool"
	"paysandbox/internal/sandbox/signtool/paste"
	"paysandbox/internal/sim/signature"
)

type signCommand struct {
	messageFlags
	Print     string `enum:"message,signature,header,string" default:"message" help:"What to print: the signed message, the signature, the header that carries it, or the string that was signed."`
	Nonce     string `placeholder:"TEXT" help:"The nonce. By default the message's own, or else a new one."`
	Timestamp string `placeholder:"SECONDS" help:"The time in seconds since 1970. By default the message's own, or else now."`
	Fresh     bool   `help:"Replace the message's nonce and timestamp, so that it can be sent again."`
}

func (*signCommand) Help() string {
	return `Any signature that the message has is replaced. Exits 2 if it cannot be signed.

Examples:

	sandbox sign 'http://127.0.0.1:8642/lp?linkpay_token=w23gd4&transaction_amount=5.00'
	sandbox sign --print header http://127.0.0.1:8642/merchant-api/online/v1/payment-requests --body order.json
	sandbox sign --fresh callback.txt`
}

func (cmd *signCommand) Run(c console) error {
	if err := cmd.sign(c); err != nil {
		return &exitError{exitUnreadable, err}
	}
	return nil
}

func (cmd *signCommand) sign(c console) error {
	tool, job, err := cmd.open(c)
	if err != nil {
		return err
	}
	nonce := make([]byte, 16)
	_, _ = rand.Read(nonce) // it never fails
	job.Fresh = signature.Stamp{Nonce: hex.EncodeToString(nonce), Timestamp: strconv.FormatInt(time.Now().Unix(), 10)}
	job.Stamp = signature.Stamp{Nonce: cmd.Nonce, Timestamp: cmd.Timestamp}
	if cmd.Fresh {
		job.Stamp = job.StampFor(signature.Stamp{}) // as if the message had no stamp of its own
	}
	result, err := tool.Sign(job)
	if err != nil {
		return err
	}
	output, err := cmd.output(result)
	if err != nil {
		return err
	}
	for _, note := range result.Notes {
		fmt.Fprintln(c.stderr, "sandbox: note:", printable(note))
	}
	_, err = fmt.Fprint(c.stdout, output)
	return err
}

func (cmd *signCommand) output(r signtool.Result) (string, error) {
	switch cmd.Print {
	case "signature":
		return r.Given + "\n", nil
	case "string":
		return r.Signed, nil // with no line break, so that it can be piped into a hash
	case "header":
		for name := range r.Message.Header {
			if value := r.Message.Header.Get(name); strings.Contains(value, r.Given) {
				return name + ": " + value + "\n", nil
			}
		}
		return "", fmt.Errorf("this %s has its signature in a parameter, and in no header: leave --print out", r.Title)
	}
	return paste.Write(r.Message), nil
}
