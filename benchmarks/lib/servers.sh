# shellcheck shell=bash
# The origin and each proxy. A proxy NAME serves on port[NAME] and port[NAME_tls], and takes the
# cookies in $work/NAME.cookies.

declare -A label=(
  [gatehouse]='Gatehouse, cookie and 20 rules'
  [haproxy]='HAProxy, no sign-in'
  [nginx]='nginx, auth_request'
  [caddy]='Caddy, forward_auth'
  [many_rules]='Gatehouse, 5,000 rules'
  [many_logins]='Gatehouse, 100,000 login sessions in turn'
  [cluster]='Gatehouse on PostgreSQL and Redis'
)

small_path=/app/items/42

# As long as one of Gatehouse's. The stand-in sign-in service in origin.conf knows it.
stand_in_cookie=stargate_session_id=benchmark-benchmark-benchmark-benchmark-000

# start_origin: also makes the files that the proxies share.
start_origin() {
  chmod a+rx "$work"
  openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=localhost \
    -addext subjectAltName=DNS:localhost -keyout "$work/key.pem" -out "$work/cert.pem" 2>/dev/null
  cat "$work/cert.pem" "$work/key.pem" >"$work/both.pem"
  head -c 1048576 /dev/urandom >"$work/large"
  local name
  for name in origin auth echo; do
    port[$name]=$(free_port)
  done
  render origin.conf origin
  sed -i "s/@BODY@/$(printf %01024d 0)/; s/@COOKIE@/$stand_in_cookie/" "$work/origin.conf"
  start origin "$load_core" nginx -e stderr -p "$work" -c origin.conf
  start echo "$load_core" node "$here/lib/client.mjs" echo-server "${port[echo]}"
}

start_proxy() {
  port[$1]=$(free_port)
  port[$1_tls]=$(free_port)
  echo "$stand_in_cookie" >"$work/$1.cookies"
  "start_$1"
  verify "$1"
}

# run_gatehouse NAME LOGINS: runs the rendered config, and signs in that often. One use caches each.
run_gatehouse() {
  local password
  password=$(od -An -N16 -tx1 /dev/urandom | tr -d ' ')
  DATA=$work/$1.data PASSWORD=$password start "$1" "$proxy_core" "$root/gatehouse" run --config "$1.conf"
  PASSWORD=$password node "$here/lib/client.mjs" sign-in "${port[$1]}" "$2" 1 >"$work/$1.cookies"
}

start_gatehouse() {
  render gatehouse.yaml gatehouse
  run_gatehouse gatehouse 1
}

start_many_rules() {
  render gatehouse.yaml many_rules
  seq 4980 | awk '{ printf "      - { paths: /%s%d/*, deny: true }\n", $1 % 2 ? "app/items/x" : "team", $1 }' |
    sed -i '/@MORE_RULES@/r /dev/stdin' "$work/many_rules.conf"
  run_gatehouse many_rules 1
}

start_many_logins() {
  render gatehouse.yaml many_logins
  run_gatehouse many_logins 100000
}

start_cluster() {
  local bin as_owner=()
  "$root/scripts/install-packages" postgresql redis-server
  bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
  mkdir "$work/postgres"
  if [ "$(id -u)" = 0 ]; then
    chown nobody "$work/postgres"
    as_owner=(setpriv --reuid nobody --regid nogroup --clear-groups)
  fi
  (cd "$work" && "${as_owner[@]}" "$bin/initdb" --username bench --auth trust --encoding UTF8 postgres >/dev/null)
  port['postgres']=$(free_port)
  port['redis']=$(free_port)
  start postgres "$load_core" "${as_owner[@]}" "$bin/postgres" -D postgres -h 127.0.0.1 -k '' -p "${port[postgres]}"
  start redis "$load_core" redis-server --bind 127.0.0.1 --port "${port[redis]}" --save ''
  until "$bin/pg_isready" --quiet -h 127.0.0.1 -p "${port[postgres]}"; do sleep 0.1; done
  render gatehouse.yaml cluster
  printf 'database: postgresql://bench@127.0.0.1:%s/postgres\nredis: redis://127.0.0.1:%s\n' \
    "${port[postgres]}" "${port[redis]}" >>"$work/cluster.conf"
  run_gatehouse cluster 1
}

start_haproxy() {
  render haproxy.cfg haproxy
  start haproxy "$proxy_core" haproxy -db -f haproxy.conf
}

start_nginx() {
  render nginx.conf nginx
  start nginx "$proxy_core" nginx -e stderr -p "$work" -c nginx.conf
}

start_caddy() {
  render Caddyfile caddy
  GOGC=400 XDG_CONFIG_HOME=$work XDG_DATA_HOME=$work \
    start caddy "$proxy_core" caddy run --config caddy.conf --adapter caddyfile
}

has_jit() {
  [[ ${label[$1]} == Gatehouse* ]]
}

version_of() {
  case $1 in
    haproxy) haproxy -v | awk 'NR == 1 { print $1, $3 }' ;;
    nginx) nginx -v 2>&1 | sed 's/.*nginx\//nginx /' ;;
    caddy) caddy version | awk '{ print "Caddy", $1 }' ;;
  esac
}

# status_of NAME [CURL OPTION]...
status_of() {
  curl --silent --noproxy '*' --max-time 60 --output /dev/null --write-out '%{http_code}' \
    --header 'Host: localhost' "${@:2}" "http://127.0.0.1:${port[$1]}$small_path"
}

# A proxy that lets everyone in would be measured without the work that it is here for.
verify() {
  [ "$1" = haproxy ] || [ "$(status_of "$1")" = 401 ] || fail "$1 did not refuse a request with no cookie"
}
