package signature

import (
	"crypto/hmac"
	"fmt"
	"strings"
)

// longestShown leaves room in a header for the rest of a hint.
const longestShown = 1500

// Claim is a signature that a message carries, and what it should be made from.
type Claim struct {
	Method Method
	Key    Key
	Signed string
	Given  string

	// Covers describes Signed to a reader.
	Covers string
	// Parts cuts Signed into the pieces that signers get wrong. It is called only for
	// a signature that does not hold.
	Parts func() []Part
}

// Holds reports whether the signature is right.
func (c Claim) Holds() bool {
	return hmac.Equal([]byte(c.Given), []byte(c.Method.Sign([]byte(c.Key.Value), c.Signed)))
}

// Diagnosis is why a claim does not hold. It is safe to show, since it contains no
// secret. All that it reveals of one is whether a whole digest matched.
type Diagnosis struct {
	// Mistakes, made together, give the signature that was sent. It is empty if
	// none of the usual ones does.
	Mistakes []Mistake
	// Cause is the mistakes in words, or what else can be said.
	Cause string
	// Rule is how the signature is made, and Shown is the string to sign, without secrets.
	Rule, Shown string
}

// Diagnose tries the usual mistakes. others are the account's credentials.
func (c Claim) Diagnose(others []Key) Diagnosis {
	s := newSearch(c, others)
	d := c.Describe(others)
	var names []string
	d.Mistakes = s.run()
	for _, mistake := range d.Mistakes {
		names = append(names, string(mistake))
	}
	switch {
	case len(names) > 0:
		d.Cause = hide(strings.Join(names, "; and "), append([]Key{c.Key}, others...))
	case c.Given == "":
		d.Cause = "it is empty"
	case !s.plausible():
		wanted := len(c.Method.Sign(nil, ""))
		d.Cause = fmt.Sprintf("it has %d characters, and must be %d of %s", len(c.Given), wanted, c.Method.Encoding)
	case s.cutShort:
		d.Cause = "the message is too long to try all the usual mistakes"
	default:
		d.Cause = "none of the usual mistakes explains it, so the key is another, or the message has changed since it was signed"
	}
	return d
}

// Describe is the part of a diagnosis that is true of a right signature too.
func (c Claim) Describe(others []Key) Diagnosis {
	return Diagnosis{
		Rule:  fmt.Sprintf("%s, keyed by %s, of %s", c.Method, c.Key.Name, c.Covers),
		Shown: hide(c.Signed, append([]Key{c.Key}, others...)),
	}
}

// Hint is the diagnosis in one line.
func (d Diagnosis) Hint() string {
	shown := d.Shown
	if len(shown) > longestShown {
		shown = fmt.Sprintf("%s... (%d bytes in all)", strings.ToValidUTF8(shown[:longestShown], ""), len(shown))
	}
	return fmt.Sprintf("the signature does not match: %s. It must be the %s: %s", d.Cause, d.Rule, shown)
}
