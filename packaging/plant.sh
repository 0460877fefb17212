# For prove.sh to source: a PostgreSQL in a temporary folder. It listens on 127.0.0.1, since a
# program under Wine cannot use a socket file, and so it asks for a password.
postgres_programs=$(ls -d /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
PGPASSWORD=$(python3 -c 'import secrets; print(secrets.token_hex())')
export PGPASSWORD

# PostgreSQL will not run as root.
as_nobody() { (cd "$server" && runuser -u nobody -- "$postgres_programs/$1" --pgdata data "${@:2}" >/dev/null); }
plant_url() { echo "postgresql://$1@127.0.0.1:$port/${2:-plant}"; }
sql() { "$postgres_programs/psql" --no-psqlrc -qAt --command "$1" "$(plant_url admin "${2:-}")"; }

start_server() {
  server=$(mktemp -d)
  port=$(python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
  echo "$PGPASSWORD" >"$server/password"
  chown -R nobody "$server"
  as_nobody initdb --username=admin --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --locale=C --no-sync
  as_nobody pg_ctl start --wait --log log -o "-c listen_addresses=127.0.0.1 -c unix_socket_directories= -p $port"
  sql "CREATE DATABASE plant" postgres
}

stop_server() {
  [ -n "${server:-}" ] || return 0
  as_nobody pg_ctl stop --mode=immediate || true
  rm -rf "$server"
}
