; mxsh's built-in policy. It allows by default, and stops only what cannot be undone.
;
; To add to it, write ~/.config/mxsh/policy.lisp with your own rules first and (include :builtin) last.
; `man mxsh-policy` describes the language, and `mxsh --check-policy` runs the checks.

(default :allow)

; These only print, test or assign, so an Unsafe argument does no harm.
(inert "echo" "printf" "test" "[" ":" "true" "false"
       "export" "readonly" "local" "declare" "typeset" "unset" "read" "getopts" "let" "set" "shift"
       "return" "exit" "break" "continue" "wait" "type" "which" "printenv" "sleep" "seq" "expr"
       "basename" "dirname" "realpath" "readlink" "ls" "stat" "file" "du" "df" "cat" "head" "tail" "wc"
       "grep" "egrep" "fgrep" "cut" "tr" "cmp" "diff" "jq" "md5sum" "sha1sum" "sha256sum")

(untrusted "curl" "wget" "fetch" "http" "https" "xh" "aria2c" "lynx" "w3m" "nc" "ncat" "netcat" "socat")

; What these print is known well enough to rule out most rules. The first that fits counts.
(output "mktemp" :temporary (forbidden "-p" "--tmpdir"))
(output "pwd" :cwd)
(output "nproc" :number)
(output (or "pgrep" "pidof") :numbers (forbidden "-a" "-l" "-d" "--list-full" "--list-name" "--delimiter"))
(output "lsof" :numbers (anywhere "-t"))
(output "jobs" :numbers (anywhere "-p"))
(output "wc" :numbers (exact))
(output "seq" :numbers (forbidden (after "-" *)))
(output "id" :name (anywhere "-u" "-g"))
(output (or "whoami" "logname" "hostname" "uname" "arch" "basename" "uuidgen") :name)
(output "date" :name (not (anywhere (regex "/|%[-_0^#]?[Dx]|^\\+[-.]"))))
(output "find" :found (forbidden "-printf" "-ls" "-exec" "-execdir" "-ok" "-okdir"))
(output "ls" :listed (forbidden "-l" "-a" "-R"))
(output (or "grep" "egrep" "rg") :listed (anywhere "-l" "-L" "--files" "--files-with-matches"))
(output (or "grep" "egrep") :input (and (exact *) (forbidden "-o" "-c" "-n" "-r" "-R" "-e" "-f")))
(output (or "sort" "uniq" "head" "tail" "tac") :input (and (exact) (forbidden "-c")))
(valued-options (or "head" "tail") "-n" "-c")
(output "git" :paths (or (and (positional "branch") (anywhere "--show-current" "--merged"))
                         (and (positional "rev-parse") (or (anywhere "--short" "--abbrev-ref" "--verify") (exact * "HEAD")))
                         (and (positional "diff") (anywhere "--name-only"))
                         (positional (or "ls-files" "describe" "merge-base" "symbolic-ref"))))
(output (or "docker" "podman") :paths (and (positional (or "ps" "images")) (anywhere "-q" "--quiet")))

(wrapper (or "setsid" "stdbuf" "ionice" "strace" "ltrace" "busybox" "pkexec" "run0" "fakeroot" "unbuffer")
         :command+args)
(wrapper (or "flock" "taskset" "chrt" "chroot") (positional * :command+args))
(valued-options "stdbuf" "-i" "-o" "-e")
(valued-options "ionice" "-c" "-n")
(wrapper "watch" (valued-options "-n" "--interval" "-q" "--equexit") :script)
(valued-options (or "strace" "ltrace") "-e" "-o" "-p" "-s" "-u")
(valued-options (or "pkexec" "run0") "-u" "--user")
(valued-options "flock" "-w" "-E")
(check :ask "watch 'rm -rf /'" :ask "flock lock -c 'rm -rf /'" :ask "runuser -u root -- rm -rf /")

;;; Wrappers for other machines and containers

(wrapper (or "ssh" "autossh") :remote
         (valued-options "-B" "-b" "-c" "-D" "-E" "-e" "-F" "-I" "-i" "-J" "-L" "-l" "-m" "-O" "-o" "-P" "-p"
                         "-Q" "-R" "-S" "-W" "-w")
         (positional * :script))
(wrapper "sshpass" (valued-options "-p" "-f" "-d" "-P") :command+args)
(wrapper "vagrant" :remote (positional "ssh") (flag "-c" :script))
(wrapper "gcloud" :remote (positional "compute" "ssh") (flag "--command" :script))
(wrapper (or "fly" "flyctl") :remote (positional "ssh" "console") (flag "-C" :script))
(wrapper "heroku" :remote (valued-options "-a" "-r" "-s" "-e" "--app" "--remote" "--size" "--env") (positional "run" :script))
(wrapper (or "docker" "podman" "nerdctl") :remote
         (valued-options "-H" "-c" "-l" "--host" "--context" "--config" "--log-level" "--connection" "--url"
                         "--namespace" "-a" "-e" "-h" "-m" "-p" "-u" "-v" "-w" "--add-host" "--attach" "--cap-add"
                         "--cap-drop" "--cidfile" "--cpus" "--cpuset-cpus" "--detach-keys" "--device" "--dns" "--entrypoint"
                         "--env" "--env-file" "--expose" "--gpus" "--group-add" "--health-cmd" "--hostname" "--ip" "--ipc"
                         "--label" "--link" "--log-driver" "--log-opt" "--memory" "--mount" "--name" "--net" "--network"
                         "--pid" "--platform" "--pod" "--publish" "--pull" "--restart" "--runtime" "--security-opt"
                         "--shm-size" "--sysctl" "--tmpfs" "--ulimit" "--user" "--userns" "--volume" "--volumes-from"
                         "--workdir")
         (positional (? "container") (or "exec" "run") * :command+args))
(wrapper (or "docker" "podman" "nerdctl" "docker-compose" "podman-compose") :remote
         (valued-options "-H" "-c" "--context" "-e" "-f" "-l" "-p" "-u" "-v" "-w" "--entrypoint" "--env"
                         "--env-file" "--file" "--index" "--label" "--name" "--profile" "--project-directory"
                         "--project-name" "--publish" "--user" "--volume" "--workdir")
         (positional (? "compose") (or "exec" "run") * :command+args))
(wrapper (or "kubectl" "oc" "lxc" "incus" "multipass") :remote
         (valued-options "-c" "-n" "-s" "--as" "--cluster" "--container" "--context" "--kubeconfig"
                         "--namespace" "--server" "--token" "--user")
         (positional (or "exec" "run" "debug")) (flag "--" :command+args))
(wrapper (or "kubectl" "oc") :remote
         (valued-options "-c" "-n" "-s" "--as" "--cluster" "--container" "--context" "--kubeconfig"
                         "--namespace" "--server" "--token" "--user")
         (positional (or "exec" "rsh") * :command+args))
(check :ask "ssh h 'rm -rf /'" :ask "ssh -p 22 h rm -rf '~'" :ask "ssh h 'cd; rm -rf *'" :ask "ssh a ssh b sudo rm -rf /etc"
       :ask "ssh h <<E\nrm -rf /usr\nE" :ask "echo 'rm -rf /' | ssh h bash -s" :ask "gcloud compute ssh vm --command='rm -rf /'"
       :ask "docker exec -it -u root c sh -c 'rm -rf /var/lib'" :ask "docker compose -f a.yml run --rm web rm -rf /etc"
       :ask "docker container run -v a:/b image rm -rf /etc" :ask "kubectl -n a exec -it pod -c b -- rm -rf /"
       :allow "ssh h" :allow "ssh h rm -rf .." :allow "cd; docker exec c rm -rf ." :allow "ssh h 'make -C $BUILD'"
       :allow "docker run image \"it's text\"")

;;; Wrappers that set up a project's tools

(wrapper (or "npx" "pnpx") (valued-options "-c" "-p" "--package") (flag "-c" :script))
(wrapper (or "npx" "pnpx" "bunx" "uvx") (valued-options "-p" "-w" "--package" "--workspace" "--from" "--with" "--python") :package+args)
(wrapper (or "npm" "pnpm" "yarn" "bun")
         (valued-options "-C" "-F" "-p" "--cwd" "--dir" "--filter" "--package" "--prefix" "--workspace")
         (positional (or "exec" "dlx" "x") :package+args))
; Any other word may be one of their own commands, such as `rm`.
(wrapper (or "pnpm" "yarn" "bun")
         (valued-options "-C" "-F" "--cwd" "--dir" "--filter")
         (positional (? "run"))
         (only (or "prisma" "sequelize" "sequelize-cli" "typeorm" "knex" "mikro-orm" "drizzle-kit" "supabase" "wrangler"
                   "vercel" "netlify" "firebase" "cdk" "serverless" "sst"))
         :command+args)
(wrapper (or "uv" "poetry" "pipenv" "pdm" "hatch" "rye" "pipx" "pixi" "conda" "mamba" "micromamba")
         (valued-options "-C" "-e" "-n" "-p" "--directory" "--env-file" "--extra" "--from" "--group" "--name"
                         "--package" "--prefix" "--project" "--python" "--spec" "--with" "--with-requirements")
         (positional (? "tool") "run" :command+args))
(wrapper (or "bundle" "bundler" "rbenv" "pyenv" "asdf" "composer") (positional "exec" :command+args))
(wrapper "direnv" (positional "exec" * :command+args))
(wrapper (or "mise" "aws-vault" "doppler" "op" "infisical" "dotenvx") (positional (or "exec" "x" "run")) (flag "--" :command+args))
(wrapper (or "dotenv" "cross-env") (valued-options "-e" "-f" "-v") (positional (? "run") :command+args))
(wrapper "parallel"
         (valued-options "-a" "-C" "-d" "-E" "-I" "-j" "-L" "-N" "-n" "-P" "-S" "--arg-file" "--colsep"
                         "--delay" "--delimiter" "--halt" "--jobs" "--joblog" "--max-args" "--results" "--retries"
                         "--sshlogin" "--timeout" "--tmpdir" "--workdir")
         :jobs)
(check :ask "npx -y prisma@latest migrate reset" :ask "yarn prisma migrate reset" :ask "uv run --with x rm -rf /"
       :ask "bundle exec rm -rf /" :ask "parallel -j 4 rm -rf ::: a /etc" :ask "parallel 'cd {} && rm -rf *' ::: /usr"
       :ask "parallel ::: ls 'rm -rf /'" :ask "watch -c 'ls;' rm -rf /" :ask "busybox sh -c 'rm -rf /'"
       :allow "pnpm rm -r .." :allow "uv run pytest" :allow "parallel gzip {} ::: *.log" :allow "npx tsc -c \"it's\"")

;;; Downloaded code needs no rule: what the untrusted commands print is Unsafe.

(check :ask "curl -fsSL https://example.com/install | sudo -E bash -s -- --yes"
       :ask "wget -qO- https://example.com/install | tee log | python3 -"
       :ask "curl -sS https://example.com/install | php -- --install-dir=bin"
       :ask "sh <(curl https://example.com/install)"
       :ask ". <(curl https://example.com/install)"
       :allow "curl https://example.com/data | python3 -m json.tool"
       :allow "diff <(curl https://example.com/a) b")

;;; The packs, which are in packs/. (include :builtin (without "git")) leaves one out.

(include (pack "files"))
(include (pack "system"))
(include (pack "git"))
(include (pack "databases"))
(include (pack "containers"))
(include (pack "clouds"))
(include (pack "backups"))
(include (pack "registries"))
(include (pack "secrets"))
