//go:build unix

// Package dbtest runs private PostgreSQL, MariaDB and Redis servers on loopback.
// They never sync to disk, and are thrown away afterwards.
package dbtest

import (
	"errors"
	"net/url"
	"sync"
	"testing"

	"paysandbox/internal/test/need"
)

// Kind is a kind of server.
type Kind string

// The kinds of server.
const (
	Postgres Kind = "postgres"
	MariaDB  Kind = "mariadb"
	Redis    Kind = "redis"
)

// ErrMissing means that a server's programs are not installed.
var ErrMissing = errors.New("not installed")

// Servers starts one server of each kind, when it is first needed. The zero
// value is ready to use, from many goroutines.
type Servers struct {
	mu     sync.Mutex
	starts map[Kind]func() (*server, error)
}

// New returns servers that stop when the test and its subtests have ended.
func New(t testing.TB) *Servers {
	servers := &Servers{}
	t.Cleanup(func() {
		if err := servers.Close(); err != nil {
			t.Error(err)
		}
	})
	return servers
}

// Database is Create for a test. It skips the test in the quick tier, and if
// the server is not installed.
func (s *Servers) Database(t testing.TB, kind Kind) url.URL {
	t.Helper()
	need.FullRun(t)
	address, err := s.Create(kind)
	if errors.Is(err, ErrMissing) {
		need.Skip(t, "%v", err)
	}
	if err != nil {
		t.Fatal(err)
	}
	return address
}

// Create makes an empty database, and returns its URL with the password.
// To go through a relay, replace the URL's Host.
func (s *Servers) Create(kind Kind) (url.URL, error) {
	s.mu.Lock()
	if s.starts == nil {
		s.starts = map[Kind]func() (*server, error){}
	}
	if s.starts[kind] == nil {
		s.starts[kind] = sync.OnceValues(func() (*server, error) { return start(kind) })
	}
	started := s.starts[kind]
	s.mu.Unlock()

	running, err := started()
	if err != nil {
		return url.URL{}, err
	}
	return running.createDatabase()
}

// Close stops the servers and removes their files.
func (s *Servers) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	var errs []error
	for _, started := range s.starts {
		if running, err := started(); err == nil {
			errs = append(errs, running.close())
		}
	}
	s.starts = nil
	return errors.Join(errs...)
}
