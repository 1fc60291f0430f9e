//go:build unix

package shop

import (
	"os/exec"
	"syscall"
)

// killWithChildren makes the end of the command's context also kill what the command started.
func killWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
