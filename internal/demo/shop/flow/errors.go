package flow

import "errors"

var (
	// ErrNotGenuine marks a message that is unreadable or wrongly signed.
	ErrNotGenuine = errors.New("the message is not genuine")
	// ErrIgnored marks a message that is acknowledged although nothing was done,
	// because sending it again would not help.
	ErrIgnored = errors.New("ignored")
)

// Refusal is an error that chooses its own HTTP status.
type Refusal struct {
	Status int
	Reason string
}

func (r Refusal) Error() string { return r.Reason }
