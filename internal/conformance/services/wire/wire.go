// Package wire reads the statements in a database connection. It only looks at
// the bytes, and whatever it cannot read it counts as opaque messages.
package wire

import (
	"bytes"
	"errors"

	"paysandbox/internal/conformance/outbound"
)

// What a connection turns out to speak.
const (
	PostgreSQL = "PostgreSQL"
	MySQL      = "MySQL"
	Redis      = "Redis"
	Encrypted  = "encrypted"
	Unknown    = "unknown"
)

const (
	// A connection with a longer message is no longer read.
	maxMessage = 16 << 20
	// A connection's prepared statements are forgotten when it has this many.
	maxPrepared = 10_000
)

var (
	errEncrypted  = errors.New("the connection is encrypted")
	errUnreadable = errors.New("the connection cannot be read")
)

// Statement is one that the client has sent.
type Statement struct {
	outbound.Call
	// End is where it ends in the bytes that completed it.
	End int
}

// protocol reads one connection.
type protocol interface {
	// next reads the client's first message in data. Its size is zero if the
	// message is not yet whole, and the call is nil if it runs no statement.
	next(data []byte) (size int, call *outbound.Call, err error)
	// answer is given what the server sends.
	answer(data []byte)
}

// Reader reads one connection. Its zero value is ready, and it is not safe for concurrent use.
type Reader struct {
	name     string
	protocol protocol // nil if the connection cannot be read
	pending  []byte
	// asked is set while the server has not answered the client's last bytes.
	asked bool
}

// Protocol gives the name of what is spoken, or "" before the first bytes.
func (r *Reader) Protocol() string { return r.name }

// FromServer takes the server's next bytes.
func (r *Reader) FromServer(data []byte) {
	r.asked = false
	switch {
	case r.name == "" && isMySQLGreeting(data):
		r.name, r.protocol = MySQL, newMySQL(data)
	case r.name == "":
		r.name = Unknown
	case r.protocol != nil:
		r.protocol.answer(data)
	}
}

// FromClient takes the client's next bytes, and gives the statements that they complete.
func (r *Reader) FromClient(data []byte) []Statement {
	if r.name == "" {
		r.name, r.protocol = recognise(data)
	}
	wasAsked := r.asked
	r.asked = true
	if r.protocol != nil {
		return r.read(data)
	}
	if wasAsked {
		return nil // more of the same message
	}
	text := "a message that cannot be read"
	return []Statement{{Call: outbound.Call{Kind: outbound.Opaque, Text: text, Shape: text}, End: len(data)}}
}

func (r *Reader) read(data []byte) []Statement {
	var statements []Statement
	r.pending = append(r.pending, data...)
	for len(r.pending) > 0 {
		size, call, err := r.protocol.next(r.pending)
		if err != nil || size == 0 && len(r.pending) > maxMessage {
			r.name, r.protocol, r.pending = Unknown, nil, nil
			if errors.Is(err, errEncrypted) {
				r.name = Encrypted
			}
			break
		}
		if size == 0 {
			break
		}
		r.pending = r.pending[size:]
		if call != nil {
			statements = append(statements, Statement{Call: *call, End: len(data) - len(r.pending)})
		}
	}
	return statements
}

// recognise tells a protocol by the client's first bytes.
func recognise(data []byte) (string, protocol) {
	switch {
	case isTLS(data):
		return Encrypted, nil
	case bytes.HasPrefix(data, []byte("*")):
		return Redis, redis{}
	case bytes.HasPrefix(data, []byte{0}): // the length of a start-up message
		return PostgreSQL, newPostgres()
	}
	return Unknown, nil
}

func isTLS(data []byte) bool { return bytes.HasPrefix(data, []byte{0x16, 0x03}) }

func remember[K comparable, V any](prepared map[K]V, key K, value V) {
	if len(prepared) >= maxPrepared {
		clear(prepared)
	}
	prepared[key] = value
}
