// Package ids makes up identifiers, at random or repeatably.
package ids

import (
	crand "crypto/rand"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/google/uuid"
)

// Alphabets for Source.Text.
const (
	Digits       = "0123456789"
	Hex          = Digits + "abcdef"
	Lower        = Digits + "abcdefghijklmnopqrstuvwxyz"
	Alphanumeric = Lower + "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

// Source is a cryptographically strong generator that goroutines may share.
type Source struct {
	mu     sync.Mutex
	stream *rand.ChaCha8
}

// New returns a source that is unpredictable if seed is 0. Otherwise the same
// seed and name always give the same ids.
func New(seed uint64, name string) *Source {
	key := sha256.Sum256(fmt.Appendf(nil, "%d/%s", seed, name))
	if seed == 0 {
		_, _ = crand.Read(key[:]) // documented never to fail
	}
	return &Source{stream: rand.NewChaCha8(key)}
}

// UUID returns a version 4 UUID.
func (s *Source) UUID() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return uuid.Must(uuid.NewRandomFromReader(s.stream)).String() // ChaCha8 never fails
}

// Text returns n characters of an ASCII alphabet.
func (s *Source) Text(n int, alphabet string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	random, text := rand.New(s.stream), make([]byte, n)
	for i := range text {
		text[i] = alphabet[random.IntN(len(alphabet))]
	}
	return string(text)
}
