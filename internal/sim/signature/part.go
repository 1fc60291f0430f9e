package signature

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
)

// Mistake says what a signer did, as a clause in lower case.
type Mistake string

func mistakef(format string, args ...any) Mistake { return Mistake(fmt.Sprintf(format, args...)) }

// Part is a piece of a signed string, with the wrong texts (slips) that signers put in its place.
type Part struct {
	Right string
	// Rare yields slips that are too many to try together with a second one. It
	// may be nil.
	Rare iter.Seq2[string, Mistake]

	usual []slip
}

type slip struct {
	text    string
	mistake Mistake
}

// Or adds a wrong text, unless it is the right one or has been explained already.
func (p *Part) Or(text string, mistake Mistake) {
	if text != p.Right && !slices.ContainsFunc(p.usual, func(s slip) bool { return s.text == text }) {
		p.usual = append(p.usual, slip{text, mistake})
	}
}

// Stamped is a part that holds a timestamp in seconds. write makes the part
// from a timestamp.
func Stamped(timestamp string, write func(timestamp string) string) Part {
	p := Part{Right: write(timestamp)}
	if inMilliseconds(timestamp) {
		p.Or(write(timestamp[:len(timestamp)-3]), "the timestamp was signed in seconds but sent in milliseconds, and must be in seconds in both")
		return p
	}
	const mistake = "the timestamp was signed in milliseconds, and must be in seconds"
	p.Or(write(timestamp+"000"), mistake)
	p.Rare = func(yield func(string, Mistake) bool) {
		for millis := 1; millis < 1000; millis++ {
			if !yield(write(fmt.Sprintf("%s%03d", timestamp, millis)), mistake) {
				return
			}
		}
	}
	return p
}

// inMilliseconds goes by the digits: Unix time in milliseconds has 13 from 2001 to 2286.
func inMilliseconds(timestamp string) bool { return len(timestamp) == 13 }

// CheckSeconds says what is wrong with a timestamp's form, if anything.
func CheckSeconds(timestamp string) (flaw string) {
	if _, err := strconv.ParseUint(timestamp, 10, 63); err != nil {
		return fmt.Sprintf("the timestamp must be the time in whole seconds since 1970, not %.40q", timestamp)
	}
	if inMilliseconds(timestamp) {
		return fmt.Sprintf("the timestamp %s is in milliseconds, and must be in seconds", timestamp)
	}
	return ""
}

// After returns the part with a fixed text before it and before each usual slip.
func (p Part) After(text string) Part { return p.wrapped(text, "") }

// Followed returns the part with a fixed text after it and after each usual slip.
func (p Part) Followed(text string) Part { return p.wrapped("", text) }

func (p Part) wrapped(before, after string) Part {
	whole := Part{Right: before + p.Right + after}
	for _, s := range p.usual {
		whole.Or(before+s.text+after, s.mistake)
	}
	return whole
}
