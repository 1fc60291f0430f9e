//go:build unix

package dbtest

import (
	"net/url"
	"slices"
	"syscall"
)

// recipe is all that differs between the kinds of server.
type recipe struct {
	debianPackage string
	programs      []string
	scheme        string
	ready         string // what the log says once connections are taken
	stop          syscall.Signal

	prepare func(*server) error
	serve   func(*server) []string
	// create makes the database with this number, and completes its address.
	create func(s *server, number string, address *url.URL) error
}

func recipes() map[Kind]recipe {
	return map[Kind]recipe{Postgres: postgres(), MariaDB: mariaDB(), Redis: redis()}
}

func postgres() recipe {
	return recipe{
		debianPackage: "postgresql",
		programs:      []string{"initdb", "postgres", "createdb"},
		scheme:        "postgres",
		ready:         "ready to accept connections",
		stop:          syscall.SIGQUIT, // ends at once, but with its children and its shared memory
		prepare: func(s *server) error {
			if err := s.write("password", s.password); err != nil {
				return err
			}
			return s.run("initdb", "--pgdata=data", "--no-sync", "--no-locale", "--encoding=UTF8",
				"--username="+username, "--pwfile=password", "--auth=scram-sha-256")
		},
		serve: func(s *server) []string {
			return []string{
				"postgres", "-D", "data", "-h", "127.0.0.1", "-p", s.port, "--unix_socket_directories=",
				"--fsync=off", "--full_page_writes=off", "--autovacuum=off", "--jit=off", "--max_connections=600",
			}
		},
		create: func(s *server, number string, address *url.URL) error {
			address.Path = "/shop" + number
			address.RawQuery = "sslmode=disable"
			return s.run("createdb", "-h", "127.0.0.1", "-p", s.port, "-U", username, "shop"+number)
		},
	}
}

func mariaDB() recipe {
	options := func(s *server) []string {
		return []string{
			"--no-defaults", "--datadir=" + s.path("data"), "--skip-name-resolve", "--debug-no-sync",
			"--innodb-flush-method=nosync", "--innodb-flush-log-at-trx-commit=0", "--innodb-doublewrite=0",
			"--innodb-log-file-size=8M", "--innodb-use-native-aio=0",
		}
	}
	return recipe{
		debianPackage: "mariadb-server",
		programs:      []string{"mariadb-install-db", "mariadbd", "mariadb"},
		scheme:        "mysql",
		ready:         "ready for connections",
		stop:          syscall.SIGKILL,
		prepare: func(s *server) error {
			grant := "GRANT ALL ON *.* TO " + username + "@'127.0.0.1' IDENTIFIED BY '" + s.password + "';\n"
			if err := s.write("init.sql", grant); err != nil {
				return err
			}
			return s.run(slices.Concat([]string{"mariadb-install-db"}, options(s), []string{"--skip-test-db"})...)
		},
		serve: func(s *server) []string {
			return slices.Concat([]string{"mariadbd"}, options(s), []string{
				"--bind-address=127.0.0.1", "--port=" + s.port, "--socket=" + s.path("socket"),
				"--init-file=" + s.path("init.sql"), "--max-connections=600",
			})
		},
		create: func(s *server, number string, address *url.URL) error {
			address.Path = "/shop" + number
			return s.run("mariadb", "--no-defaults", "-h", "127.0.0.1", "-P", s.port, "-u", username,
				"-e", "CREATE DATABASE shop"+number+" COLLATE utf8mb4_bin")
		},
	}
}

func redis() recipe {
	return recipe{
		debianPackage: "redis-server",
		programs:      []string{"redis-server"},
		scheme:        "redis",
		ready:         "Ready to accept connections",
		stop:          syscall.SIGKILL,
		prepare:       func(*server) error { return nil },
		serve: func(s *server) []string {
			return []string{
				"redis-server", "--bind", "127.0.0.1", "--port", s.port, "--requirepass", s.password,
				"--save", "", "--databases", "4096",
			}
		},
		create: func(s *server, number string, address *url.URL) error {
			address.User = url.UserPassword("", s.password)
			address.Path = "/" + number
			return nil
		},
	}
}
