//! One man page for the command and all its subcommands, made from the help texts.

use std::io;

use clap::Command;
use clap_mangen::Man;

/// The page for `command`, in roff.
pub fn render(command: Command) -> io::Result<String> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    let mut page = roff(&man, &[Man::render_title, Man::render_name_section])?;
    page += &roff(&man, &[Man::render_synopsis_section, Man::render_description_section])?;
    for subcommand in command.get_subcommands() {
        page += &format!(".SH \"NERODE {}\"\n", subcommand.get_name().to_uppercase());
        let man = Man::new(subcommand.clone());
        let mut parts =
            roff(&man, &[Man::render_description_section, Man::render_options_section])?;
        if subcommand.get_after_help().is_some() {
            parts += &roff(&man, &[Man::render_extra_section])?.replace(".SH EXTRA", ".SH NOTES");
        }
        page += &parts.replace(".SH DESCRIPTION\n", "").replace("\n.SH ", "\n.SS ");
    }
    Ok(page)
}

type Section = fn(&Man, &mut dyn io::Write) -> io::Result<()>;

fn roff(man: &Man, sections: &[Section]) -> io::Result<String> {
    let mut text = Vec::new();
    sections.iter().try_for_each(|section| section(man, &mut text))?;
    String::from_utf8(text).map_err(io::Error::other)
}
