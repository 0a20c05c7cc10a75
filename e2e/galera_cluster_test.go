package e2e

import (
	"bufio"
	"database/sql"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// galeraNode is one server of a cluster on loopback. Clients reach it through a socket.
type galeraNode struct {
	dir  string
	kill func()
}

// dsn has reads wait for what the other nodes have committed.
func (n galeraNode) dsn(database string) string {
	return fmt.Sprintf("root@unix(%s/s)/%s?wsrep_sync_wait=1", n.dir, database)
}

// startGalera gives a cluster of three with the empty database "state".
func startGalera(t *testing.T) (nodes []galeraNode) {
	t.Helper()
	root, err := os.MkdirTemp("", "gf-galera-")
	kit.Must(t, err)
	t.Cleanup(func() { kit.Must(t, os.RemoveAll(root)) })
	kit.Must(t, os.Chmod(root, 0o711))
	output, err := kit.Command("mariadb-install-db", append(galeraStorage(t, filepath.Join(root, "0")), "--auth-root-authentication-method=normal", "--skip-test-db")...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	var members []string
	for i := range 3 {
		dir, address := filepath.Join(root, fmt.Sprint(i)), galeraAddress(t)
		kit.Must(t, os.MkdirAll(dir, 0o700))
		if os.Geteuid() == 0 { // root's rsync daemon, which fills a new node's folder, writes as nobody
			kit.Must(t, os.Chown(dir, 65534, 65534))
		}
		nodes, members = append(nodes, startGaleraNode(t, dir, address, members)), append(members, address)
	}
	db, err := sql.Open("mysql", nodes[0].dsn(""))
	kit.Must(t, err)
	defer db.Close()
	var size int
	kit.Must(t, db.QueryRowContext(t.Context(), "SHOW STATUS LIKE 'wsrep_cluster_size'").Scan(new(string), &size))
	kit.Equal(t, size, 3)
	_, err = db.ExecContext(t.Context(), "CREATE DATABASE state CHARACTER SET utf8mb4")
	kit.Must(t, err)
	return nodes
}

func galeraStorage(t *testing.T, dir string) []string {
	t.Helper()
	account, err := user.Current()
	kit.Must(t, err)
	return []string{"--no-defaults", "--datadir=" + dir, "--user=" + account.Username, "--innodb-log-file-size=16M", "--innodb-flush-log-at-trx-commit=0", "--debug-no-sync"}
}

// galeraAddress finds a free port, since Galera cannot be told to pick one.
func galeraAddress(t *testing.T) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	kit.Must(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

// startGaleraNode returns when the node has joined the members, or has founded the cluster if there are none.
func startGaleraNode(t *testing.T, dir, address string, members []string) galeraNode {
	t.Helper()
	program, err := exec.LookPath("mariadbd")
	if err != nil {
		program = "/usr/sbin/mariadbd"
	}
	command := kit.Command(program, append(galeraStorage(t, dir), "--socket="+dir+"/s", "--tmpdir="+dir, "--skip-networking",
		"--binlog-format=ROW", "--innodb-autoinc-lock-mode=2", "--wsrep-on", "--wsrep-provider=/usr/lib/galera/libgalera_smm.so",
		"--wsrep-cluster-address=gcomm://"+strings.Join(members, ","), "--wsrep-node-address="+address,
		"--wsrep-sst-method=rsync", "--wsrep-sst-receive-address="+galeraAddress(t),
		fmt.Sprintf("--wsrep-provider-options=gmcast.listen_addr=tcp://%s;ist.recv_addr=%s;ist.recv_bind=127.0.0.1;gcache.size=16M", address, galeraAddress(t)))...)
	log, err := command.StderrPipe()
	kit.Must(t, err)
	kit.Must(t, command.Start())
	node := galeraNode{dir, sync.OnceFunc(func() { _, _ = command.Process.Kill(), command.Wait() })}
	t.Cleanup(node.kill)
	defer time.AfterFunc(2*time.Minute, node.kill).Stop() // a node that cannot join would wait for ever
	var said strings.Builder
	var listening, synced bool
	for lines := bufio.NewScanner(log); lines.Scan(); said.WriteString(lines.Text() + "\n") {
		listening = listening || strings.Contains(lines.Text(), "mariadbd: ready for connections")
		synced = synced || strings.Contains(lines.Text(), "Synchronized with group")
		if listening && synced {
			go io.Copy(io.Discard, log) //nolint:errcheck // it ends with the server
			return node
		}
	}
	t.Fatalf("a Galera node did not start; it needs the packages mariadb-server, galera-4 and rsync:\n%s", &said)
	return node
}
