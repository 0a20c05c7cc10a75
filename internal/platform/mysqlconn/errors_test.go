package mysqlconn

import (
	"testing"

	"github.com/go-sql-driver/mysql"
)

func TestAnyErrorOfTheServersNamesTheDatabase(t *testing.T) {
	target, err := Parse("DSN", "user:secret@tcp(127.0.0.1:3306)/shop")
	if err != nil {
		t.Fatal(err)
	}
	got := target.Explain(&mysql.MySQLError{Number: 1317, Message: "Query execution was interrupted"}, "SELECT")
	if want := `a query on database "shop" at 127.0.0.1:3306 failed: Error 1317: Query execution was interrupted`; got.Error() != want || Number(got) != 1317 {
		t.Errorf("got %q, want %q", got, want)
	}
}
