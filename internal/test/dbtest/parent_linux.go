package dbtest

import "syscall"

// endWithParent stops the server even if the test panics or is killed.
func endWithParent(process *syscall.SysProcAttr, signal syscall.Signal) { process.Pdeathsig = signal }
