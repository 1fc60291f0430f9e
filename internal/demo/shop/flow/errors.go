package flow

import (
	"errors"
	"fmt"
	"net/http"
)

var (
	// ErrNotGenuine marks a message that is unreadable or wrongly signed.
	ErrNotGenuine = errors.New("the message is not genuine")
	// ErrBadSignature is the usual reason why a message is not genuine.
	ErrBadSignature = fmt.Errorf("%w: its signature is missing or wrong", ErrNotGenuine)
	// ErrIgnored marks a message that is acknowledged although nothing was done,
	// because sending it again would not help.
	ErrIgnored = errors.New("ignored")
	// ErrOtherSale marks a payment that the staff have named, but that is not the order's.
	ErrOtherSale = errors.New("the provider has no such payment for this order")
)

// Refusal is an error that chooses its own HTTP status.
type Refusal struct {
	Status int
	Reason string
}

func (r Refusal) Error() string { return r.Reason }

// Conflict refuses a request that the order's state does not allow.
func Conflict(reason string) error { return Refusal{Status: http.StatusConflict, Reason: reason} }
