//go:build unix

package process

import (
	"io"
	"os/exec"
	"strconv"
	"syscall"
)

// group is a command with all that it starts.
type group struct {
	id int
	// guard kills the group when its input ends. So the shop also goes when the
	// harness is killed, or gets a second Ctrl-C. It is nil where there is no shell.
	guard *exec.Cmd
	input io.Closer
}

func startGroup(cmd *exec.Cmd) (*group, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	g := &group{id: cmd.Process.Pid}
	guard := exec.Command("/bin/sh", "-c", `read -r line; kill -s KILL -- "-$0"`, strconv.Itoa(g.id))
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	input, err := guard.StdinPipe()
	if err == nil && guard.Start() == nil {
		g.guard, g.input = guard, input
	}
	return g, nil
}

// The errors below only say that the processes have already gone.

func (g *group) terminate() { _ = syscall.Kill(-g.id, syscall.SIGTERM) }

func (g *group) kill() {
	_ = syscall.Kill(-g.id, syscall.SIGKILL)
	if g.guard != nil {
		_ = g.guard.Process.Kill()
		g.input.Close()
		_ = g.guard.Wait()
	}
}
