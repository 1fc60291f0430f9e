package shop

import (
	"os/exec"
	"strconv"
)

// killWithChildren makes the end of the command's context also kill what the command started.
func killWithChildren(cmd *exec.Cmd) {
	cmd.Cancel = func() error {
		return exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(cmd.Process.Pid)).Run()
	}
}
