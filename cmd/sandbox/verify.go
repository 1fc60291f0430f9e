package main

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"paysandbox/internal/sandbox/signtool"
)

// The exit codes of sign and verify, besides 0.
const (
	exitInvalid    = 1
	exitUnreadable = 2
)

type verifyCommand struct {
	messageFlags
}

func (*verifyCommand) Help() string {
	return `Exits 0 if the signature is valid, 1 if it is wrong or missing, and 2 if the message cannot be read. A message's age is not judged.

Examples:

	sandbox verify request.txt
	sandbox verify --secret "$SECRET" < callback.txt
	sandbox verify 'http://127.0.0.1:8642/lp?linkpay_token=w23gd4&hmac=…'`
}

func (cmd *verifyCommand) Run(c console) error {
	tool, job, err := cmd.open(c)
	if err != nil {
		return &exitError{exitUnreadable, err}
	}
	result, err := tool.Verify(job)
	if err == nil {
		_, err = fmt.Fprint(c.stdout, report(result))
	}
	switch {
	case err != nil:
		return &exitError{exitUnreadable, err}
	case result.Cause != "":
		return &exitError{code: exitInvalid}
	}
	return nil
}

func report(r signtool.Result) string {
	var out strings.Builder
	line := func(label, text string) { fmt.Fprintf(&out, "%-9s%s\n", label+":", printable(text)) }
	if r.Cause == "" {
		line("valid", r.Title)
	} else {
		line("invalid", r.Title)
		line("cause", r.Cause)
	}
	line("account", r.Account)
	line("rule", r.Rule)
	if r.Flaw == "" { // with a flaw, pieces of the string may be missing
		line("string", r.Shown)
	}
	for _, note := range r.Notes {
		line("note", note)
	}
	return out.String()
}

// printable quotes a text that has what a terminal would hide or obey.
func printable(text string) string {
	unprintable := func(r rune) bool { return !unicode.IsPrint(r) }
	if utf8.ValidString(text) && strings.TrimSpace(text) == text && !strings.ContainsFunc(text, unprintable) {
		return text
	}
	return strconv.Quote(text)
}
