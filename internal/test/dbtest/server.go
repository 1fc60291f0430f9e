//go:build unix

package dbtest

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	username = "shop"
	patience = 2 * time.Minute
)

// server is a running server, with its own folder and password.
type server struct {
	recipe
	folder, port, password string

	owner     *syscall.Credential // nil unless the tests run as root
	process   *os.Process
	ended     chan struct{}
	databases atomic.Int64
}

// Installed gives an ErrMissing if a server's programs are not there.
func Installed(kind Kind) error {
	r := recipes()[kind]
	for _, program := range r.programs {
		if find(program) == "" {
			return fmt.Errorf("%s is %w; Debian has it in the package %s", program, ErrMissing, r.debianPackage)
		}
	}
	return nil
}

func start(kind Kind) (*server, error) {
	r, ok := recipes()[kind]
	if !ok {
		return nil, fmt.Errorf("there is no kind of server %q", kind)
	}
	if err := Installed(kind); err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "dbtest-")
	if err != nil {
		return nil, err
	}
	s := &server{recipe: r, folder: folder, password: rand.Text()}
	if err := s.prepareAndLaunch(); err != nil {
		return nil, errors.Join(fmt.Errorf("starting %s: %w", kind, err), s.close())
	}
	return s, nil
}

// find also looks where Debian keeps the servers, which is not on a user's PATH.
func find(program string) string {
	// PostgreSQL's own folder comes first, since its programs on the PATH are slow wrappers.
	candidates, _ := filepath.Glob("/usr/lib/postgresql/*/bin/" + program) // the pattern is valid
	for _, candidate := range append(candidates, program, "/usr/sbin/"+program) {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	return ""
}

func (s *server) prepareAndLaunch() error {
	if err := s.leaveRoot(); err != nil {
		return err
	}
	err := s.prepare(s)
	if err != nil {
		return err
	}
	// Another process may take the port between its choice and its use.
	for range 3 {
		err = s.launch()
		if !errors.Is(err, errEnded) {
			break
		}
	}
	return err
}

// leaveRoot gives the server to the user nobody, since PostgreSQL refuses to run as root.
func (s *server) leaveRoot() error {
	if os.Geteuid() != 0 {
		return nil
	}
	nobody, err := user.Lookup("nobody")
	if err != nil {
		return err
	}
	uid, uidErr := strconv.Atoi(nobody.Uid)
	gid, gidErr := strconv.Atoi(nobody.Gid)
	if err := errors.Join(uidErr, gidErr); err != nil {
		return err
	}
	s.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	return os.Chown(s.folder, uid, gid)
}

func (s *server) path(name string) string { return filepath.Join(s.folder, name) }

// write makes a file that the server's user can read. The folder keeps others out.
func (s *server) write(name, text string) error {
	return os.WriteFile(s.path(name), []byte(text), 0o644)
}

func (s *server) command(args ...string) *exec.Cmd {
	cmd := exec.Command(find(args[0]), args[1:]...)
	cmd.Dir = s.folder
	cmd.Env = []string{
		"PATH=/usr/bin:/bin:/usr/sbin", "TMPDIR=" + s.folder,
		"PGPASSWORD=" + s.password, "MYSQL_PWD=" + s.password,
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner}
	return cmd
}

func (s *server) run(args ...string) error {
	if output, err := s.command(args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", args[0], err, output)
	}
	return nil
}

var errEnded = errors.New("the server ended")

func (s *server) launch() error {
	address, err := FreeAddress()
	if err != nil {
		return err
	}
	_, s.port, _ = net.SplitHostPort(address) // a listener's address has both
	log, err := os.Create(s.path("log"))
	if err != nil {
		return err
	}
	defer log.Close()
	cmd := s.command(s.serve(s)...)
	cmd.Stdout, cmd.Stderr = log, log
	endWithParent(cmd.SysProcAttr, s.stop)
	if err := cmd.Start(); err != nil {
		return err
	}
	ended := make(chan struct{})
	s.process, s.ended = cmd.Process, ended
	go func() {
		_ = cmd.Wait() // the log says more than the exit code
		close(ended)
	}()
	return s.awaitReady()
}

func (s *server) awaitReady() error {
	timeout := time.After(patience)
	var failure error
	for {
		output, err := os.ReadFile(s.path("log"))
		switch {
		case err != nil:
			return err
		case failure != nil:
			return fmt.Errorf("%w:\n%s", failure, output)
		case bytes.Contains(output, []byte(s.ready)):
			return nil
		}
		select {
		case <-s.ended:
			failure = errEnded
		case <-timeout:
			failure = errors.New("the server did not get ready")
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func (s *server) createDatabase() (url.URL, error) {
	address := url.URL{Scheme: s.scheme, User: url.UserPassword(username, s.password), Host: "127.0.0.1:" + s.port}
	err := s.create(s, strconv.FormatInt(s.databases.Add(1), 10), &address)
	return address, err
}

func (s *server) close() error {
	if s.process != nil {
		_ = s.process.Signal(s.stop) // fails only if it has ended
		<-s.ended
	}
	return os.RemoveAll(s.folder)
}

// FreeAddress returns a loopback address that was free a moment ago. It is for
// programs that cannot take port 0, or that must come back on the same port.
func FreeAddress() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}
