package wpconfig

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const usual = `<?php
/** Don't use define( 'DB_NAME', 'commented' ); */
// define( 'DB_NAME', 'old' );
# define( 'DB_USER', 'old' );
define( 'DB_NAME', 'shop' );
define("DB_USER","sam");
{password}
define( 'DB_HOST', 'db.example:3307' );
define( 'AUTH_KEY', '/* ?> \' // "{' );
$table_prefix  = 'wp7_';
if ( ! defined( 'ABSPATH' ) ) {
	define( 'ABSPATH', __DIR__ . '/' );
}
require_once ABSPATH . 'wp-settings.php';
`

func environment(name string) (string, bool) { return "from the environment", name == "SET" }

func describe(source string) string {
	file, err := parse(source, environment)
	if err != nil {
		return err.Error()
	}
	c, err := file.Database()
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s:%s@%s(%s)/%s %s%s",
		c.User, c.Passwd, c.Net, c.Addr, c.DBName, file.TablePrefix(), c.TLSConfig)
}

func withPassword(statement string) string { return strings.Replace(usual, "{password}", statement, 1) }

func TestPasswordsAreReadAsPHPWould(t *testing.T) {
	for statement, want := range map[string]string{
		`define('DB_PASSWORD', '');`:                                                     "",
		`define('DB_PASSWORD', 'a\'b\\c\d$e"); //?>');`:                                  `a'b\c\d$e"); //?>`,
		`define('DB_PASSWORD', "a\"\$b\x41\101\u{e9}\q$ 5$");`:                           `a"$bAAé\q$ 5$`,
		"define('DB_PASSWORD', 'caf\xe9');":                                              "caf\xe9",
		"@DEFINE (\n'DB_PASSWORD' , /* old */ 'x',\n) ?>\n<p>it's</p><?php ":             "x",
		`\define('DB_PASSWORD', 'first'); define('DB_PASSWORD', 'second');`:              "first",
		`const DB_PASSWORD = 'x' . 12 . DB_NAME;`:                                        "x12shop",
		`$p = 'a'; $p = 'b'; $p .= 'c'; define('DB_PASSWORD', $p);`:                      "bc",
		`if (!defined('DB_PASSWORD')) { define('DB_PASSWORD', 'x'); }`:                   "x",
		`defined('DB_PASSWORD') || define('DB_PASSWORD', 'x');`:                          "x",
		`if ($a): $b = 1; else: $b = 2; endif; define('DB_PASSWORD', 'x');`:              "x",
		`define('DB_PASSWORD', getenv('SET') ?: 'x');`:                                   "from the environment",
		`define('DB_PASSWORD', getenv_docker('SET', 'x'));`:                              "from the environment",
		`define('DB_PASSWORD', $_ENV['SET']);`:                                           "from the environment",
		"$a = <<<T\n it's define('DB_PASSWORD', 'y');\n T;\ndefine('DB_PASSWORD', 'x');": "x",
	} {
		if got, want := describe(withPassword(statement)), "sam:"+want+"@tcp(db.example:3307)/shop wp7_"; got != want {
			t.Errorf("%s\n got %s\nwant %s", statement, got, want)
		}
	}
}

func TestWhatOnlyPHPCouldTellIsRefused(t *testing.T) {
	const computed, conditional = "DB_PASSWORD, on line 7, is not a string", "DB_PASSWORD, on line 7, is set under"
	for statement, want := range map[string]string{
		``:                                     "does not define DB_PASSWORD",
		`define('DB_PASSWORD', "hunter2$x");`:  computed,
		"define('DB_PASSWORD', `hunter2`);":    computed,
		`define('DB_PASSWORD', ‘hunter2’);`:    computed,
		`define('DB_PASSWORD', f('hunter2'));`: computed,
		`define('DB_PASSWORD', getenv_docker('UNSET', 'hunter2'));`:                             `"UNSET", which is not set`,
		`if ($live) define('DB_PASSWORD', 'hunter2'); else define('DB_PASSWORD', 'b');`:         conditional,
		`if (is_file('local')) { include 'local'; } else { define('DB_PASSWORD', 'hunter2'); }`: conditional,
		`if ($live): $a = 1; define('DB_PASSWORD', 'hunter2'); endif;`:                          conditional,
		`$p = 'hunter2'; if ($live) { $p = 'b'; } define('DB_PASSWORD', $p);`:                   conditional,
		`$p = 'hunter2';` + strings.Repeat(`$p .= $p;`, 99) + `define('DB_PASSWORD', $p);`:      "over 4096 bytes",
		"<<<hunter2\n":                    "begins on line 7 never ends",
		strings.Repeat(" ", maxFileBytes): "over 1 MB",
	} {
		if got := describe(withPassword(statement)); !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%.100s\n got %s\nwant %s", statement, got, want)
		}
	}
}

func TestFilesAsEditorsSaveThem(t *testing.T) {
	plain := withPassword(`define('DB_PASSWORD', 'x'); define('MYSQL_CLIENT_FLAGS', MYSQLI_CLIENT_SSL);`)
	const read = "sam:x@tcp(db.example:3307)/shop wp7_skip-verify"
	for source, want := range map[string]string{
		"\uFEFF" + plain:                               read,
		strings.ReplaceAll(plain, "\n", "\r\n"):        read,
		strings.ReplaceAll(plain, "\n", "\r"):          read,
		strings.Join(strings.Split(plain, ""), "\x00"): "UTF-16",
		"DB_NAME=shop":                                 "no <?php",
		plain + `if ($a) $table_prefix = 'b_';`:        "/shop skip-verify",
	} {
		if got := describe(source); !strings.Contains(got, want) {
			t.Errorf("%.40q\n got %s\nwant %s", source, got, want)
		}
	}
}

func TestHosts(t *testing.T) {
	socket := filepath.Join(t.TempDir(), "socket")
	if err := os.WriteFile(socket, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for host, want := range map[string]string{
		"db": "tcp db:3306", "127.0.0.1:3307": "tcp 127.0.0.1:3307", "::1": "tcp [::1]:3306", "[::1]:7": "tcp [::1]:7",
		"localhost": "unix " + socket, "": "unix " + socket, "localhost:3307": "tcp localhost:3307",
		"localhost:/a/b.sock": "unix /a/b.sock", ":/a:b": "unix /a:b", "mysql://db": " ", "db name": " ",
	} {
		network, place, err := address(host, []string{socket + ".missing", socket})
		if got := network + " " + place; got != want || (err != nil) != (want == " ") {
			t.Errorf("%q: got %q, %v, want %q", host, got, err, want)
		}
	}
}
