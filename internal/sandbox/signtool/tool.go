// Package signtool signs and verifies pasted messages, with no sandbox running.
package signtool

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox/signtool/paste"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/signature"
)

// Tool has the accounts, and every provider's kinds of message.
type Tool struct {
	Accounts []*engine.Account
	schemes  []scheme
}

type scheme struct {
	signature.Scheme
	provider string
}

// Add makes a provider's kinds known.
func (t *Tool) Add(provider string, signer signature.Signer) {
	for _, s := range signer.Schemes() {
		t.schemes = append(t.schemes, scheme{s, provider})
	}
}

// Kinds lists what Job.Kind can be.
func (t *Tool) Kinds() (kinds []string) {
	for _, s := range t.schemes {
		kinds = append(kinds, s.Kind)
	}
	return slices.Sorted(slices.Values(kinds))
}

// Job is a pasted message and the user's flags.
type Job struct {
	Readings []paste.Reading
	// Kind and AccountName are inferred from the message if they are empty.
	Kind, AccountName string
	signature.Options
}

// Result is what is known of a message's signature.
type Result struct {
	Title, Account string
	Message        model.Message
	signature.Reading
	// Diagnosis has a Cause if the signature is not valid.
	signature.Diagnosis
}

// Verify checks a signature. A wrong one is a Result with a Cause. The error is
// for a message that cannot be checked at all.
func (t *Tool) Verify(job Job) (Result, error) {
	s, err := t.prepare(&job)
	if err != nil {
		return Result{}, err
	}
	var results []Result
	for _, reading := range job.Readings {
		r, err := s.read(job.Options, reading)
		if err != nil {
			return r, err
		}
		r.Cause = r.Flaw
		if r.Holds() {
			return r, nil
		}
		results = append(results, r)
	}
	if results[0].Flaw != "" {
		return results[0], nil
	}
	for i, r := range results {
		results[i].Diagnosis = r.Diagnose(signature.KeysOf(job.Account))
		if len(results[i].Mistakes) > 0 {
			return results[i], nil
		}
	}
	return results[0], nil
}

// Sign puts the right signature into the likeliest reading.
func (t *Tool) Sign(job Job) (Result, error) {
	s, err := t.prepare(&job)
	if err != nil {
		return Result{}, err
	}
	reading := job.Readings[0]
	reading.Message = s.Write(job.Options, reading.Message, "")
	// A browser encodes a link's spaces, but a request line cannot hold one.
	if len(reading.Header) > 0 && strings.ContainsAny(reading.URL, " \t\f") {
		return Result{}, fmt.Errorf("this %s cannot be signed: its URL has a space, which must be written as it is sent, such as %%20", s.Title)
	}
	r, err := s.read(job.Options, reading)
	if err != nil {
		return r, err
	}
	reading.Message = s.Write(job.Options, reading.Message, r.Method.Sign([]byte(r.Key.Value), r.Signed))
	r, err = s.read(job.Options, reading)
	if err == nil && r.Flaw != "" {
		err = fmt.Errorf("this %s cannot be signed: %s", s.Title, r.Flaw)
	} else if err == nil && !r.Holds() {
		err = fmt.Errorf("this %s cannot be signed: its signature is among what it says is signed", s.Title)
	}
	return r, err
}

func (s scheme) read(o signature.Options, pasted paste.Reading) (Result, error) {
	reading, err := s.Read(o, pasted.Message)
	switch {
	case err != nil:
		return Result{}, fmt.Errorf("this cannot be read as a signed %s: %w", s.Title, err)
	case o.Hash != 0 && o.Hash != reading.Method.Hash:
		return Result{}, fmt.Errorf("this %s takes only the %s: leave --algorithm out", s.Title, reading.Method)
	case pasted.Note != "":
		reading.Notes = append(reading.Notes, pasted.Note)
	}
	diagnosis := reading.Describe(signature.KeysOf(o.Account))
	return Result{s.Title, o.Account.Name, pasted.Message, reading, diagnosis}, nil
}

// prepare finds the job's scheme, and sets its account.
func (t *Tool) prepare(job *Job) (scheme, error) {
	m := job.Readings[0].Message
	i := slices.IndexFunc(t.schemes, func(s scheme) bool { return s.Kind == job.Kind || job.Kind == "" && s.Fits(m) })
	if i < 0 {
		return scheme{}, fmt.Errorf("nothing tells what kind of message this is: give --kind, one of %s", strings.Join(t.Kinds(), ", "))
	}
	s, wanted := t.schemes[i], job.AccountName
	var names []string
	for _, a := range t.Accounts {
		names = append(names, a.Name)
		if wanted == "" && s.Identity != nil && slices.Contains(a.Settings(s.provider).LookupKeys(), s.Identity(m)) {
			wanted = a.Name
		}
	}
	i = slices.Index(names, cmp.Or(wanted, model.DefaultAccount))
	if i < 0 {
		return s, fmt.Errorf("there is no account %q, only %s: --config adds others", wanted, strings.Join(names, ", "))
	}
	job.Account = t.Accounts[i]
	return s, nil
}
