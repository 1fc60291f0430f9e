package process

import (
	"os/exec"
	"strconv"
)

// group is a command with all that it starts.
type group struct{ id int }

func startGroup(cmd *exec.Cmd) (*group, error) {
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	return &group{id: cmd.Process.Pid}, nil
}

// terminate kills, because Windows cannot ask a console program to stop.
func (g *group) terminate() { g.kill() }

func (g *group) kill() {
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(g.id)).Run() // it fails if they have gone
}
