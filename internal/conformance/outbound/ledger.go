package outbound

import "slices"

// These bound what a long run keeps. The oldest entries go first.
const (
	maxEntries = 10_000
	maxContent = 64 << 10
)

// Sent is a mail or an HTTP request that has taken effect.
type Sent struct {
	Call
	// Name is the same for every order's mail or request of this kind.
	Name string
}

// Delivered records that a mail or an HTTP request has taken effect.
func (b *Board) Delivered(call Call) {
	if !call.Kind.Changes() {
		return
	}
	if len(call.Content) > maxContent {
		call.Content = string([]byte(call.Content[:maxContent])) // a copy, so that the rest is freed
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.ledger = append(b.ledger[max(0, len(b.ledger)-maxEntries):], call)
}

// SentAbout gives the mails and HTTP requests about an order. Requests that their
// receiver carries out only once are given once.
func (b *Board) SentAbout(names Names) []Sent {
	b.mu.Lock()
	ledger := b.ledger // its entries never change
	b.mu.Unlock()

	var all []Sent
	for _, call := range ledger {
		label := ""
		if !names.Surely(call.Text) && !names.Surely(call.Content) {
			// The 1 in "quantity: 1" is not order 1. The word before it makes such a
			// call a kind of its own, which the clean order does not have.
			word, found := names.shortName(call.Text + "\n" + call.Content)
			if !found {
				continue
			}
			label = " (" + word + ")"
		}
		sent := Sent{Call: call, Name: call.Service + ": " + names.Mask(call.Text) + label}
		isRepeat := func(earlier Sent) bool { return earlier.Name == sent.Name && earlier.RepeatKey == call.RepeatKey }
		if call.RepeatKey == "" || !slices.ContainsFunc(all, isRepeat) {
			all = append(all, sent)
		}
	}
	return all
}
