package model

import (
	"errors"
	"fmt"
	"net/http"
)

// Problem is an error that the caller can mend, in the shape of RFC 9457.
type Problem struct {
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
}

func (p *Problem) Error() string { return p.Detail }

// NewProblem makes a Problem with the title of its HTTP status.
func NewProblem(status int, format string, args ...any) *Problem {
	return &Problem{Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...)}
}

// Invalid is the problem of input that makes no sense.
func Invalid(format string, args ...any) error {
	return NewProblem(http.StatusBadRequest, format, args...)
}

// NotFound is the problem of an id or a name that is not known.
func NotFound(format string, args ...any) error {
	return NewProblem(http.StatusNotFound, format, args...)
}

// Conflict is the problem of something that the present state does not allow.
func Conflict(format string, args ...any) error {
	return NewProblem(http.StatusConflict, format, args...)
}

// StatusOf gives the status of the Problem in err, or 0 if there is none.
func StatusOf(err error) int {
	if p, ok := errors.AsType[*Problem](err); ok {
		return p.Status
	}
	return 0
}
