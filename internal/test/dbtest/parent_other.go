//go:build unix && !linux

package dbtest

import "syscall"

// endWithParent can do nothing here, so a killed test leaves its servers running.
func endWithParent(*syscall.SysProcAttr, syscall.Signal) {}
