package main

import (
	"crypto"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"paysandbox/internal/sandbox"
	"paysandbox/internal/sandbox/signtool"
	"paysandbox/internal/sandbox/signtool/paste"
)

// signatureKinds is written out, since loading the simulators would slow every
// command down. A test checks it against them.
const signatureKinds = "inbank-callback, inbank-return, lacent-notification, lacent-request, lacent-response, lacent-return, " +
	"linkpay-callback, linkpay-link, linkpay-subscription"

// longestMessage is above a body at the sandbox's limit, in UTF-16.
const longestMessage = 4 << 20

// messageFlags are what sign and verify share.
type messageFlags struct {
	Message    string  `arg:"" optional:"" help:"A file, or the text itself: an HTTP request or response, a form, a JSON body or a URL. By default, standard input."`
	Body       string  `placeholder:"FILE" help:"Take the body from this file, byte for byte."`
	Kind       *string `enum:"${kinds}" placeholder:"KIND" help:"What the message is, if it does not show: ${kinds}."`
	Secret     *string `env:"SANDBOX_SECRET" placeholder:"KEY" help:"The key to use instead of the account's."`
	MerchantID string  `placeholder:"ID" help:"Lacent's merchant id, instead of the account's."`
	Algorithm  *string `enum:"sha1,sha256" placeholder:"HASH" help:"The style of a LinkPay callback: sha1 or sha256. By default that of its hmac, or else the account's."`
	Config     string  `env:"SANDBOX_CONFIG" placeholder:"FILE" help:"Take the accounts from this file."`
	Account    string  `placeholder:"NAME" help:"The account. By default the one that the message names, or else demo."`
	Seed       uint64  `env:"SANDBOX_SEED" placeholder:"N" help:"Make up the same credentials as a sandbox with this seed."`
}

func (f *messageFlags) open(c console) (tool *signtool.Tool, job signtool.Job, err error) {
	job.AccountName, job.MerchantID = f.Account, f.MerchantID
	if f.Kind != nil {
		job.Kind = *f.Kind
	}
	if f.Algorithm != nil {
		job.Hash = map[string]crypto.Hash{"sha1": crypto.SHA1, "sha256": crypto.SHA256}[*f.Algorithm]
	}
	if f.Secret != nil {
		// An unset shell variable must not pass for the default account's key.
		job.Secret = *f.Secret
		if job.Secret == "" {
			return nil, job, errors.New("--secret or SANDBOX_SECRET is empty")
		}
	}
	file, err := readConfig(c, f.Config)
	if err != nil {
		return nil, job, err
	}
	job.Readings, err = f.read(c)
	if err != nil {
		return nil, job, err
	}
	if f.Body != "" {
		job.Readings = []paste.Reading{{Message: job.Readings[0].Message}}
		job.Readings[0].Body, err = readFile(f.Body)
		if err != nil {
			return nil, job, fmt.Errorf("--body: %w", err)
		}
	}
	tool, err = sandbox.Signatures(file, f.Seed)
	return tool, job, err
}

func (f *messageFlags) read(c console) ([]paste.Reading, error) {
	name := "standard input"
	var data []byte
	var err error
	switch _, statErr := os.Stat(f.Message); {
	case f.Message == "" && f.Body != "":
		return []paste.Reading{{}}, nil
	case f.Message == "" || f.Message == "-":
		data, err = readStdin(c)
	case statErr != nil && looksLikeText(f.Message):
		name, data = "the argument", []byte(f.Message)
	default:
		name = f.Message
		data, err = readFile(name)
	}
	if err != nil {
		return nil, err
	}
	return paste.Parse(name, data)
}

// looksLikeText tells a message from the name of a file that is missing.
func looksLikeText(argument string) bool {
	method, _, _ := strings.Cut(argument, " /")
	return strings.ContainsAny(argument, "={\n") || strings.Contains(argument, "://") || strings.Contains(argument, ": ") ||
		method != argument && method == strings.ToUpper(method)
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return readMessage(path, file)
}

// readStdin reads in a goroutine, since an interrupt does not end a read from a terminal.
func readStdin(c console) ([]byte, error) {
	if file, ok := c.stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		fmt.Fprintln(c.stderr, "Paste the message, and end it with Ctrl-D on a line of its own (on Windows, Ctrl-Z and Enter).")
	}
	done := make(chan error, 1)
	var read []byte
	go func() {
		var err error
		read, err = readMessage("standard input", c.stdin)
		done <- err
	}()
	select {
	case err := <-done:
		return read, err
	case <-c.ctx.Done():
		return nil, errors.New("interrupted")
	}
}

func readMessage(name string, from io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(from, longestMessage+1))
	if len(data) > longestMessage {
		return nil, fmt.Errorf("%s is over %d MiB, which no message is", name, longestMessage>>20)
	}
	return data, err
}
