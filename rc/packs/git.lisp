; Work and history in git.

(valued-options "git" "-C" "-c" "--git-dir" "--work-tree" "--namespace" "-b" "-B" "-e" "-o")
(wrapper "git" (positional "submodule" "foreach" :command+args))
(define whole-tree (or "." "./" ".." ":/" "*"))

(rule (command "git")
      (args (and (positional "push")
                 (forbidden "-n" "--dry-run")
                 (anywhere "-f" "--force" "-d" "--delete" "--mirror" "--prune" (regex "^[+:]."))))
      (effect :ask "Rewrites or removes history on the remote")
      (check :ask "git push -uf origin main" :ask "git -C repo push origin +main" :ask "git push origin :old"
             :allow "git push -u origin main:main" :allow "git push --force-with-lease"))

(rule (command "git")
      (args (or (and (positional "reset") (anywhere "--hard"))
                (and (positional "clean") (anywhere "-f" "--force") (forbidden "-n" "--dry-run"))
                (and (positional (or "checkout" "switch")) (anywhere "-f" "--force" "--discard-changes"))
                (and (positional "checkout" (* *) whole-tree) (forbidden "-p" "--patch"))
                (and (positional "rm" (* *) whole-tree) (anywhere "-f" "--force") (forbidden "--cached"))
                (and (positional "worktree" "remove") (anywhere "-f" "--force"))
                (and (positional "restore" (* *) whole-tree)
                     (forbidden "-p" "--patch")
                     (or (forbidden "-S" "--staged") (anywhere "-W" "--worktree")))
                (positional "stash" "clear")))
      (effect :ask "Throws away work that was never committed")
      (check :ask "git reset --hard HEAD~" :ask "git clean -xdf" :ask "git checkout -- ." :ask "git restore ."
             :ask "git stash clear" :ask "git clean -fd -enode_modules" :ask "git submodule foreach git reset --hard"
             :allow "git checkout -p ." :allow "git rm -r --cached ."
             :allow "git reset --soft HEAD~" :allow "git clean -nd" :allow "git checkout -b fix"
             :allow "git restore --staged ." :allow "git stash pop"))

(rule (command "git")
      (args (or (and (positional "reflog" "expire") (anywhere (regex "^--expire.*=(now|all)$")))
                (and (positional "gc") (anywhere "--prune=now" "--prune=all"))
                (and (positional (or "filter-branch" "filter-repo")) (forbidden "--analyze" "--dry-run"))))
      (effect :ask "Destroys history that could otherwise be recovered")
      (check :ask "git reflog expire --expire=now --all" :allow "git gc" :allow "git reflog"))
